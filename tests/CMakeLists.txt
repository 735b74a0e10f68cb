find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Compiles the given tests into the objects `name`, which use `LIBRARIES`.
function(ldatrain_test_objects name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LIBRARIES)
  add_library(${name} OBJECT ${arg_UNPARSED_ARGUMENTS})
  ldatrain_configure(${name})
  # Optimising the tests' own code fully would cost more time than it saves.
  target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:$<IF:$<BOOL:${LDATRAIN_SANITIZE}>,-O0,-O1>>)
  target_compile_definitions(${name} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(${name} PUBLIC ${arg_LIBRARIES} GTest::gmock_main)
endfunction()

# The program `name`_tests, of these object libraries. Its tests' names start with `prefix`.
function(ldatrain_test_program name prefix)
  add_executable(${name}_tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN})
  gtest_discover_tests(${name}_tests TEST_PREFIX "${prefix}" PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

# Compiles the first C++ example under a heading of a page in docs/, and checks that its output
# matches the pattern `expected`. Further arguments are the libraries to link.
function(ldatrain_doc_example name page_name heading expected)
  set(page ${PROJECT_SOURCE_DIR}/docs/${page_name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
  file(READ ${page} text)
  string(REGEX REPLACE ".*## ${heading}\n" "" text "${text}")
  string(REGEX MATCH "```cpp\n([^`]*)```" example "${text}")
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${CMAKE_MATCH_1}" @ONLY)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  ldatrain_configure(${name})
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_test(NAME docs.${name} COMMAND ${name})
  set_tests_properties(docs.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

ldatrain_doc_example(cpu_example reference/alias.md "On the CPU" "^75%" ldatrain::alias)
ldatrain_doc_example(train_example reference/cpp.md "Train and infer" "Its top word is violin" ldatrain::lda)
foreach(name alias corpus lda)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${name}/*_test.cpp)
  list(FILTER sources EXCLUDE REGEX /cuda/)
  ldatrain_test_objects(${name}_cases ${sources} LIBRARIES ldatrain::${name} rapidcheck)
  # GoogleTest's headers take longer to compile than most folders of tests.
  set_target_properties(${name}_cases PROPERTIES ONE_UNITY_GROUP ON)
  ldatrain_test_program(${name} "" ${name}_cases)
endforeach()
target_link_libraries(lda_cases PUBLIC ldatrain::mallet PRIVATE nlohmann_json::nlohmann_json)

if(NOT LDATRAIN_HAS_CUDA)
  return()
endif()
add_subdirectory(ptx)

# The same objects run in the interpreter, and on a GPU if there is one.
file(GLOB sources CONFIGURE_DEPENDS alias/cuda/*_test.cpp lda/backends/cuda/*_test.cpp)
ldatrain_test_objects(device_cases ptx/cub_test.cu ${sources}
  LIBRARIES ldatrain::alias_cuda ldatrain::lda rapidcheck)
ldatrain_test_objects(interpreter_cases ptx/cards_test.cu ptx/faults_test.cu LIBRARIES ldatrain::alias_cuda)
# Some of these kernels use local memory on purpose, and CUB's spill on some architectures.
set_source_files_properties(ptx/cards_test.cu ptx/cub_test.cu ptx/faults_test.cu
  PROPERTIES COMPILE_OPTIONS -Xptxas=--disable-warnings)
# This test needs machine code for two architectures, whichever the build is for.
set_property(SOURCE ptx/cards_test.cu APPEND PROPERTY COMPILE_OPTIONS
  -gencode=arch=compute_75,code=sm_75 -gencode=arch=compute_90,code=sm_90)
# Without a GPU its status is not 0, but CTest sees from the output that the test was skipped.
ldatrain_test_objects(gpu_tests_main ptx/gpu_tests_main.cpp LIBRARIES ldatrain::alias_cuda)
ldatrain_test_program(gpu gpu. device_cases gpu_tests_main ptx_absent)
ldatrain_test_program(ptx ptx. device_cases interpreter_cases ptx_interpreter)
ldatrain_doc_example(cuda_example reference/alias.md "On a GPU" "^75%" ldatrain::alias_cuda ptx_interpreter)
set_target_properties(ptx_tests cuda_example PROPERTIES OWN_CUDA_RUNTIME ON)

# The programs' own objects, linked against the interpreter.
foreach(program aliasbench ldainfer ldatrain ldatrain-mallet ldatrain-mpi)
  if(TARGET ${program})
    add_executable(${program}-ptx)
    target_link_libraries(${program}-ptx PRIVATE ${program}_objects ptx_interpreter)
    set_target_properties(${program}-ptx PROPERTIES OWN_CUDA_RUNTIME ON)
  endif()
endforeach()
