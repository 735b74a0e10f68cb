file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(backends/cuda/|backends/no_cuda|cli/|mallet/|mpi/)")
ldatrain_library(lda ${sources})
if(LDATRAIN_HAS_CUDA)
  add_subdirectory(backends/cuda)
else()
  target_sources(ldatrain_lda PRIVATE backends/no_cuda.cpp)
endif()
add_subdirectory(report)
target_link_libraries(ldatrain_lda
  PUBLIC ldatrain::alias ldatrain::corpus
  PRIVATE hwy::hwy PkgConfig::xxhash simdjson::simdjson yaml-cpp::yaml-cpp ZLIB::ZLIB
          ICU::i18n $<BUILD_INTERFACE:Boost::headers>
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(ldatrain_lda PRIVATE EIGEN_DONT_PARALLELIZE)
# A prefetch for writing then also takes the line from other cores. Older processors ignore it.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  target_compile_options(ldatrain_lda PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-mprfchw>)
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "^cli/lda(train|infer|model)[.]cpp")
ldatrain_library(cli ${sources})
target_compile_definitions(ldatrain_cli PRIVATE LDATRAIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(ldatrain_cli PUBLIC ldatrain::lda CLI11::CLI11)
# The programs only read flags and call the libraries, and CLI11 is slow to optimise. Not -O0: the
# linker would take their copies of the standard library's templates for the libraries too.
target_compile_options(ldatrain_cli PUBLIC -O1)

foreach(program ldatrain ldainfer ldamodel)
  add_library(${program}_objects OBJECT cli/${program}.cpp)
  ldatrain_configure(${program}_objects)
  target_link_libraries(${program}_objects PUBLIC ldatrain::cli)
  ldatrain_program(${program})
  target_link_libraries(${program} PRIVATE ${program}_objects)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} mallet/*.cpp)
ldatrain_library(mallet ${sources})
target_link_libraries(ldatrain_mallet PUBLIC ldatrain::lda PRIVATE ICU::i18n ICU::uc)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/mallet/*.cpp)
add_library(ldatrain-mallet_objects OBJECT ${sources})
ldatrain_configure(ldatrain-mallet_objects)
target_link_libraries(ldatrain-mallet_objects PUBLIC ldatrain::cli ldatrain::mallet)
ldatrain_program(ldatrain-mallet)
target_link_libraries(ldatrain-mallet PRIVATE ldatrain-mallet_objects)

add_subdirectory(mpi)
