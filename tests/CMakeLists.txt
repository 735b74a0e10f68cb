find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# One program for each library, made of <name>/*_test.cpp.
function(ldatrain_tests name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*_test.cpp)
  add_executable(${name}_tests ${sources})
  ldatrain_configure(${name}_tests)
  # Optimising the tests' own code fully would cost more time than it saves.
  target_compile_options(${name}_tests PRIVATE -O1)
  target_compile_definitions(${name}_tests PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(${name}_tests PRIVATE ldatrain::${name} GTest::gmock_main ${ARGN})
  gtest_discover_tests(${name}_tests PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

ldatrain_tests(alias rapidcheck)
ldatrain_tests(corpus)
ldatrain_tests(lda)
