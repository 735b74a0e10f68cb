find_package(BZip2 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc GLOBAL)
find_package(LibLZMA REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(simdjson REQUIRED GLOBAL)
find_package(spdlog REQUIRED GLOBAL)
find_package(ZLIB REQUIRED GLOBAL)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

ldatrain_library(corpus
  byte_stream.cpp corpus.cpp decompress.cpp error.cpp inputs.cpp jsonl_reader.cpp lexicon.cpp
  line_reader.cpp load.cpp memory.cpp note_taker.cpp table_layout.cpp table_reader.cpp table_row.cpp
  text_indexer.cpp tokenizer.cpp transcode.cpp uci_reader.cpp word_finder.cpp word_lists.cpp)
target_link_libraries(ldatrain_corpus
  PUBLIC ICU::uc OpenMP::OpenMP_CXX spdlog::spdlog
  PRIVATE BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::xxhash PkgConfig::zstd simdjson::simdjson
          ZLIB::ZLIB)
