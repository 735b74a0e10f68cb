# Sets LDATRAIN_HAS_CUDA, and defines ldatrain_cudart for the libraries that have kernels.
set(LDATRAIN_HAS_CUDA OFF)
if(NOT LDATRAIN_CUDA)
  return()
endif()

find_package(CUDAToolkit 12.0 QUIET)
if(NOT CUDAToolkit_FOUND OR NOT CUDAToolkit_NVCC_EXECUTABLE)
  message(NOTICE "There is no CUDA toolkit of version 12.0 or later: building for the CPU alone.")
  return()
endif()

if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
endif()
include(${CMAKE_CURRENT_LIST_DIR}/cuda_architectures.cmake)
set(LDATRAIN_GPUS native CACHE STRING "The GPUs to compile for: native or all")
if(NOT LDATRAIN_GPUS MATCHES "^(native|all)$")
  message(FATAL_ERROR "LDATRAIN_GPUS must be native or all. CMAKE_CUDA_ARCHITECTURES takes a list.")
endif()
if(LDATRAIN_GPUS STREQUAL all OR NOT (DEFINED CMAKE_CUDA_ARCHITECTURES OR DEFINED ENV{CUDAARCHS}))
  ldatrain_find_architectures(known cards)
  ldatrain_choose_architectures(CMAKE_CUDA_ARCHITECTURES ${LDATRAIN_GPUS} "${known}" "${cards}")
endif()
enable_language(CUDA)
set(LDATRAIN_HAS_CUDA ON)
message(STATUS "CUDA architectures: ${CMAKE_CUDA_ARCHITECTURES}")
# CMake 3.25.1 does not know that nvcc has C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_RUNTIME_LIBRARY None)

# The static runtime, but for a program that sets the property OWN_CUDA_RUNTIME and brings one.
add_library(ldatrain_cudart INTERFACE)
set_target_properties(ldatrain_cudart PROPERTIES EXPORT_NAME cudart)
target_include_directories(ldatrain_cudart SYSTEM INTERFACE "$<BUILD_INTERFACE:${CUDAToolkit_INCLUDE_DIRS}>")
target_link_libraries(ldatrain_cudart INTERFACE
  "$<$<NOT:$<BOOL:$<TARGET_PROPERTY:OWN_CUDA_RUNTIME>>>:CUDA::cudart_static>")
