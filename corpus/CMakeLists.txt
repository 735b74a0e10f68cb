file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
ldatrain_library(corpus ${sources})
target_link_libraries(ldatrain_corpus
  PUBLIC ICU::uc OpenMP::OpenMP_CXX spdlog::spdlog
  PRIVATE BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::xxhash PkgConfig::zstd simdjson::simdjson
          ICU::i18n PkgConfig::gmime PkgConfig::archive PkgConfig::gumbo PkgConfig::pugixml PkgConfig::uchardet
          Snowball::stemmer SQLite::SQLite3 ZLIB::ZLIB)
