#include "tests/fuzz/inputs.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "corpus/formats/format_table.hpp"
#include "corpus/load.hpp"
#include "lda/io/binary.hpp"

namespace ldatrain::fuzz {

void check(bool condition, const char* claim) {
  if (!condition) throw std::logic_error("not so: "s + claim);
}

MemoryFile::MemoryFile(std::string_view bytes) : descriptor_(memfd_create("fuzz", 0)) {
  check(write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes), "the file is written");
}

MemoryFile::~MemoryFile() { close(descriptor_); }

unsigned take_choice(std::string_view& bytes) {
  if (bytes.empty()) return 0;
  const auto choice = static_cast<std::uint8_t>(bytes.front());
  bytes.remove_prefix(1);
  return choice;
}

std::string with_checksum(std::string_view bytes, std::uint64_t size) {
  std::string mended(bytes);
  if (size < sizeof(lda::Checksum) || size > bytes.size()) return mended;
  const lda::Checksum sum = lda::checksum_of(bytes.substr(0, size - sizeof(lda::Checksum)));
  std::memcpy(&mended[size - sizeof sum], &sum, sizeof sum);
  return mended;
}

void check_corpus(const corpus::Corpus& corpus) {
  check(corpus.ids.size() == corpus.documents(), "each document has an id");
  check(std::ranges::is_sorted(corpus.offsets) && corpus.offsets.back() == corpus.tokens(),
        "the offsets span the tokens");
  check(std::ranges::max(corpus.words) < corpus.vocabulary.size(),
        "each word is in the vocabulary");
}

void load_bytes(std::string_view bytes, corpus::Source source, const corpus::WordRules& rules) {
  const MemoryFile file(bytes);
  source.paths = {file.path()};
  source.keep_notes = true;
  const corpus::TrainingCorpus loaded = corpus::load(source, rules, {}, 1);
  check_corpus(loaded.corpus);
  for (const corpus::Column& column : loaded.notes.columns) {
    check(column.values.size() == loaded.corpus.documents(),
          "a column has a value for each document");
  }
  if (corpus::is_counted(source.format) || loaded.notes.excerpts.empty()) return;
  check(corpus::load_with_vocabulary(source, loaded.rules, loaded.corpus.vocabulary, 1) ==
            loaded.corpus,
        "inference reads text as training did");
}

}  // namespace ldatrain::fuzz
