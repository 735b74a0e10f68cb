ldatrain_library(alias cpu/build.cpp cpu/sample.cpp cpu/sections.cpp cpu/simd.cpp)
target_link_libraries(ldatrain_alias PRIVATE hwy::hwy OpenMP::OpenMP_CXX)
