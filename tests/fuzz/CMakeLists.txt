# One program for all targets; scripts/fuzz builds and runs it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
ldatrain_program(fuzz ${sources})
target_link_libraries(fuzz PRIVATE ldatrain::lda ldatrain::mallet)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
