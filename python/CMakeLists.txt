execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The Python package needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS
  native/input.cpp native/module.cpp native/process.cpp native/results.cpp native/training.cpp)
ldatrain_configure(_core)
target_compile_definitions(_core PRIVATE LDATRAIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE ldatrain::lda)
# Other modules in the interpreter may have their own CUDA runtime, and must not meet this one.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS _core DESTINATION ldatrain)
  install(TARGETS ldatrain ldainfer ldamodel ldatrain-mallet DESTINATION ldatrain/bin)
  return()
endif()

# With this folder of the build on PYTHONPATH, the package runs from its sources.
set(package ${CMAKE_CURRENT_BINARY_DIR}/ldatrain)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ldatrain ldatrain/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ldatrain/${module} ${package}/${module} SYMBOLIC)
endforeach()
