# The libraries that ldatrain links. The build and the installed package both find them here.
# Each macro appends the Debian names of what it cannot find to the list `missing`.

macro(ldatrain_find_package missing debian name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND ${missing} ${debian})
  endif()
endmacro()

# Defines PkgConfig::<name>.
macro(ldatrain_find_module missing debian name module)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  endif()
  if(NOT TARGET PkgConfig::${name})
    list(APPEND ${missing} ${debian})
  endif()
endmacro()

macro(ldatrain_find_alias_dependencies missing)
  ldatrain_find_package(${missing} libomp-dev OpenMP COMPONENTS CXX)
  ldatrain_find_package(${missing} libhwy-dev hwy 1.0.3)
endmacro()

macro(ldatrain_find_text_dependencies missing)
  ldatrain_find_package(${missing} libbz2-dev BZip2)
  ldatrain_find_package(${missing} libicu-dev ICU COMPONENTS uc i18n)
  ldatrain_find_package(${missing} liblzma-dev LibLZMA)
  ldatrain_find_package(${missing} libsimdjson-dev simdjson)
  ldatrain_find_package(${missing} libspdlog-dev spdlog)
  ldatrain_find_package(${missing} libsqlite3-dev SQLite3 3.35)
  ldatrain_find_package(${missing} libyaml-cpp-dev yaml-cpp)
  ldatrain_find_package(${missing} zlib1g-dev ZLIB)
  ldatrain_find_package(${missing} pkg-config PkgConfig)
  ldatrain_find_module(${missing} libarchive-dev archive libarchive)
  ldatrain_find_module(${missing} libgmime-3.0-dev gmime gmime-3.0)
  ldatrain_find_module(${missing} libgumbo-dev gumbo gumbo)
  ldatrain_find_module(${missing} libpugixml-dev pugixml pugixml)
  ldatrain_find_module(${missing} libuchardet-dev uchardet uchardet)
  ldatrain_find_module(${missing} libxxhash-dev xxhash libxxhash)
  ldatrain_find_module(${missing} libzstd-dev zstd libzstd)

  # yaml-cpp put its target in a namespace in 0.8.
  if(TARGET yaml-cpp AND NOT TARGET yaml-cpp::yaml-cpp)
    add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
    target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
  endif()

  # Snowball's stemmers come with no file for CMake or pkg-config.
  find_library(STEMMER_LIBRARY stemmer)
  find_path(STEMMER_INCLUDE_DIR libstemmer.h)
  if(NOT STEMMER_LIBRARY OR NOT STEMMER_INCLUDE_DIR)
    list(APPEND ${missing} libstemmer-dev)
  elseif(NOT TARGET Snowball::stemmer)
    add_library(Snowball::stemmer UNKNOWN IMPORTED)
    set_target_properties(Snowball::stemmer PROPERTIES
      IMPORTED_LOCATION ${STEMMER_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${STEMMER_INCLUDE_DIR})
  endif()
endmacro()

function(ldatrain_describe_missing advice)
  list(JOIN ARGN " " names)
  set(${advice} "ldatrain needs libraries that are missing. On Debian or Ubuntu, run:
  apt-get install ${names}
Elsewhere, install the equivalents of those packages." PARENT_SCOPE)
endfunction()
