ldatrain_library(corpus
  binary_kinds.cpp byte_stream.cpp code_pages.cpp corpus.cpp count_collector.cpp count_readers.cpp
  counted_corpus.cpp decompress.cpp document_stream.cpp error.cpp folder.cpp format_detection.cpp
  inputs.cpp json_splitter.cpp jsonl_reader.cpp language_detection.cpp languages.cpp lexicon.cpp
  line_reader.cpp load.cpp markup.cpp memory.cpp note_taker.cpp phrases.cpp plain_readers.cpp
  split_text.cpp stemmer.cpp table_layout.cpp table_reader.cpp table_row.cpp terms.cpp
  text_indexer.cpp tokenizer.cpp transcode.cpp uci_reader.cpp word_finder.cpp word_lists.cpp)
target_link_libraries(ldatrain_corpus
  PUBLIC ICU::uc OpenMP::OpenMP_CXX spdlog::spdlog
  PRIVATE BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::xxhash PkgConfig::zstd simdjson::simdjson
          PkgConfig::uchardet Snowball::stemmer ZLIB::ZLIB)
