# cmake --install, find_package(ldatrain), and CPack's Debian packages. See docs/guides/install.md.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS ldatrain ldainfer ldamodel ldatrain-mallet COMPONENT programs)
install(DIRECTORY configs docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT programs)
install(FILES CHANGELOG.md CONTRIBUTING.md LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT programs)
if(TARGET ldatrain-mpi)
  install(TARGETS ldatrain-mpi COMPONENT mpi)
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ldatrain)
set(include_dir ${CMAKE_INSTALL_INCLUDEDIR}/ldatrain)

# A file of targets for each group of libraries, so that a user can load one without the others.
function(ldatrain_export group)
  install(TARGETS ${ARGN} EXPORT ${group} COMPONENT dev INCLUDES DESTINATION ${include_dir})
  install(EXPORT ${group} NAMESPACE ldatrain:: FILE ${group}-targets.cmake
    DESTINATION ${package_dir} COMPONENT dev)
endfunction()

ldatrain_export(alias ldatrain_alias)
if(LDATRAIN_HAS_CUDA)
  ldatrain_export(cuda ldatrain_alias_cuda ldatrain_cudart)
endif()
ldatrain_export(text ldatrain_corpus ldatrain_lda)

# public_headers.cmake and old_headers.cmake say which headers are installed.
set(staged_headers ${PROJECT_BINARY_DIR}/staged_headers)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS alias/*.cuh alias/*.hpp corpus/*.hpp lda/*.hpp)
add_custom_command(OUTPUT ${staged_headers}.stamp
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DSTAGE=${staged_headers}
          -P ${PROJECT_SOURCE_DIR}/cmake/stage_headers.cmake
  COMMAND ${CMAKE_COMMAND} -E touch ${staged_headers}.stamp
  DEPENDS ${headers} cmake/old_headers.cmake cmake/public_headers.cmake cmake/stage_headers.cmake
  COMMENT "Staging the headers to install" VERBATIM)
add_custom_target(ldatrain_headers ALL DEPENDS ${staged_headers}.stamp)
install(DIRECTORY ${staged_headers}/ DESTINATION ${include_dir} COMPONENT dev)

# A project that uses add_subdirectory() gets the old paths too.
if(NOT PROJECT_IS_TOP_LEVEL)
  foreach(library ldatrain_alias ldatrain_corpus ldatrain_lda)
    add_dependencies(${library} ldatrain_headers)
    target_include_directories(${library} BEFORE INTERFACE $<BUILD_INTERFACE:${staged_headers}>)
  endforeach()
endif()

configure_file(cmake/ldatrain-config.cmake.in ldatrain-config.cmake @ONLY)
write_basic_package_version_file(ldatrain-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/ldatrain-config.cmake
  ${PROJECT_BINARY_DIR}/ldatrain-config-version.cmake DESTINATION ${package_dir} COMPONENT dev)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ldatrain authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME ldatrain)
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "The programs ldatrain, ldainfer, ldamodel and ldatrain-mallet.")
set(CPACK_DEBIAN_MPI_DESCRIPTION "The program ldatrain-mpi, which trains on several machines.")
set(CPACK_DEBIAN_DEV_PACKAGE_NAME libldatrain-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The static libraries, their headers and their CMake package.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS libhwy-dev)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS poppler-utils)
set(CPACK_DEBIAN_DEV_PACKAGE_RECOMMENDS "libarchive-dev, libbz2-dev, libgumbo-dev, libicu-dev, \
liblzma-dev, libpugixml-dev, libsimdjson-dev, libspdlog-dev, libsqlite3-dev, libgmime-3.0-dev, libstemmer-dev, \
libuchardet-dev, libxxhash-dev, libyaml-cpp-dev, libzstd-dev, pkg-config, zlib1g-dev")
include(CPack)
