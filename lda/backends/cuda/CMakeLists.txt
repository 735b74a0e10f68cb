file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.cu)
target_sources(ldatrain_lda PRIVATE ${sources})
target_link_libraries(ldatrain_lda PRIVATE ldatrain::alias_cuda ${CMAKE_DL_LIBS})
