# The libraries that ldatrain links. The build and the installed package both find them here.
# Each macro appends to the list `missing` the Debian names of what it cannot find, and a sentence
# for a library that is too old.

# A version may follow `name`. It is the oldest that will do: a package's own rule could refuse a
# newer one too.
macro(ldatrain_find_package missing debian name)
  set(ldatrain_options ${ARGN})
  set(ldatrain_oldest 0)
  if("${ARGV3}" MATCHES "^[0-9]")
    list(POP_FRONT ldatrain_options ldatrain_oldest)
  endif()
  find_package(${name} ${ldatrain_options} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND ${missing} ${debian})
  else()
    ldatrain_check_version(${missing} ${name} ${ldatrain_oldest})
  endif()
endmacro()

# Defines PkgConfig::<name>.
macro(ldatrain_find_module missing debian name module)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  endif()
  if(NOT TARGET PkgConfig::${name})
    list(APPEND ${missing} ${debian})
  else()
    ldatrain_check_version(${missing} ${name} ${ARGN} 0)
  endif()
endmacro()

macro(ldatrain_check_version missing name oldest)
  if(${name}_VERSION AND ${name}_VERSION VERSION_LESS ${oldest})
    list(APPEND ${missing} "${name} ${${name}_VERSION} is too old: version ${oldest} or later is needed.")
  endif()
endmacro()

macro(ldatrain_find_alias_dependencies missing)
  ldatrain_find_package(${missing} libomp-dev OpenMP COMPONENTS CXX)
  ldatrain_find_package(${missing} libhwy-dev hwy 1.0.3)
endmacro()

macro(ldatrain_find_text_dependencies missing)
  ldatrain_find_package(${missing} libbz2-dev BZip2)
  ldatrain_find_package(${missing} libicu-dev ICU COMPONENTS data i18n uc)
  ldatrain_find_package(${missing} liblzma-dev LibLZMA)
  ldatrain_find_package(${missing} libsimdjson-dev simdjson 3.0)
  ldatrain_find_package(${missing} libspdlog-dev spdlog 1.10)
  ldatrain_find_package(${missing} libsqlite3-dev SQLite3 3.35)
  ldatrain_find_package(${missing} libyaml-cpp-dev yaml-cpp 0.7)
  ldatrain_find_package(${missing} zlib1g-dev ZLIB)
  ldatrain_find_package(${missing} pkg-config PkgConfig)
  ldatrain_find_module(${missing} libarchive-dev archive libarchive)
  ldatrain_find_module(${missing} libgmime-3.0-dev gmime gmime-3.0)
  ldatrain_find_module(${missing} libgumbo-dev gumbo gumbo)
  ldatrain_find_module(${missing} libpugixml-dev pugixml pugixml)
  ldatrain_find_module(${missing} libuchardet-dev uchardet uchardet)
  ldatrain_find_module(${missing} libxxhash-dev xxhash libxxhash 0.8)
  ldatrain_find_module(${missing} libzstd-dev zstd libzstd 1.4)

  # Static libraries must be linked in this order.
  if(ICU_FOUND)
    target_link_libraries(ICU::i18n INTERFACE ICU::uc)
    target_link_libraries(ICU::uc INTERFACE ICU::data)
  endif()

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
  set(names ${ARGN})
  set(lines ${ARGN})
  list(FILTER names EXCLUDE REGEX " ")
  list(FILTER lines INCLUDE REGEX " ")
  list(TRANSFORM lines PREPEND "  ")
  if(lines)
    list(APPEND lines "Set CMAKE_PREFIX_PATH to a folder with newer libraries, such as a conda environment, or install the wheel.")
  endif()
  if(names)
    list(JOIN names " " names)
    list(APPEND lines "ldatrain needs libraries that are missing. On Debian or Ubuntu, run:"
      "  apt-get install ${names}" "Elsewhere, install the equivalents of those packages.")
  endif()
  list(JOIN lines "\n" text)
  set(${advice} "${text}" PARENT_SCOPE)
endfunction()
