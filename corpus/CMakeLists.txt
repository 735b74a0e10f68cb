ldatrain_library(corpus
  base/documents.cpp base/error.cpp base/log.cpp base/memory.cpp
  bytes/binary_kinds.cpp bytes/byte_stream.cpp bytes/code_pages.cpp bytes/decompress.cpp
  bytes/line_reader.cpp bytes/transcode.cpp
  formats/count_collector.cpp formats/count_readers.cpp formats/format_table.cpp
  formats/json_splitter.cpp formats/jsonl_reader.cpp formats/plain_readers.cpp
  formats/table_layout.cpp formats/table_reader.cpp formats/table_row.cpp
  text/language_detection.cpp text/languages.cpp text/lexicon.cpp text/markup.cpp text/stemmer.cpp
  text/tokenizer.cpp text/word_lists.cpp
  vocabulary/phrases.cpp vocabulary/split_text.cpp vocabulary/terms.cpp vocabulary/text_indexer.cpp
  vocabulary/word_finder.cpp
  sources/counted_corpus.cpp sources/document_stream.cpp sources/folder.cpp sources/inputs.cpp
  sources/note_taker.cpp
  load.cpp)
target_link_libraries(ldatrain_corpus
  PUBLIC ICU::uc OpenMP::OpenMP_CXX spdlog::spdlog
  PRIVATE BZip2::BZip2 LibLZMA::LibLZMA PkgConfig::xxhash PkgConfig::zstd simdjson::simdjson
          PkgConfig::uchardet Snowball::stemmer ZLIB::ZLIB)
