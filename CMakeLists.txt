cmake_minimum_required(VERSION 3.25)
project(ldatrain VERSION 0.1.0 LANGUAGES CXX)

option(LDATRAIN_TESTS "Build the tests" ON)
option(LDATRAIN_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/targets.cmake)
add_subdirectory(alias)
add_subdirectory(corpus)
add_subdirectory(lda)
add_subdirectory(bench)
