# One program for all targets; scripts/fuzz builds and runs it.
ldatrain_program(fuzz main.cpp targets.cpp)
target_link_libraries(fuzz PRIVATE ldatrain::lda)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
