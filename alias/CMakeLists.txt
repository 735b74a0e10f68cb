ldatrain_library(alias cpu/build.cpp cpu/leftovers.cpp cpu/pack.cpp cpu/sample.cpp cpu/sections.cpp cpu/simd.cpp fault.cpp)
target_link_libraries(ldatrain_alias PRIVATE hwy::hwy OpenMP::OpenMP_CXX)

if(LDATRAIN_HAS_CUDA)
  ldatrain_library(alias_cuda cuda/build.cu cuda/build_batch.cu cuda/compiled_code.cpp cuda/runtime.cpp cuda/sample.cu)
  target_link_libraries(ldatrain_alias_cuda PUBLIC ldatrain::alias ldatrain_cudart)
  ldatrain_describe_architectures(definitions)
  # Only for this file: nvcc would split the definitions at their commas.
  set_source_files_properties(cuda/compiled_code.cpp PROPERTIES COMPILE_DEFINITIONS "${definitions}")
endif()
