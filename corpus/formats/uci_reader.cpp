#include "corpus/formats/uci_reader.hpp"

#include "corpus/base/strings.hpp"
#include "corpus/bytes/decompress.hpp"
#include "corpus/formats/count_readers.hpp"

namespace ldatrain::corpus {

bool looks_like_uci(std::string_view sample) {
  for (const int expected : {1, 1, 1, 3}) {
    sample = trim(sample);
    std::string_view line = sample.substr(0, sample.find('\n'));
    sample.remove_prefix(line.size());
    for (int i = 0; i < expected; ++i) {
      if (!parse_number<double>(take_field(line))) return false;
    }
    if (!trim(line).empty()) return false;
  }
  return true;
}

std::filesystem::path vocabulary_beside(const std::filesystem::path& path) {
  if (path == "-") return {};
  constexpr std::string_view kPrefix = "docword";
  const std::filesystem::path file = without_compression_suffix(path).filename();
  const std::string name = file.string();
  const std::string stem = file.stem().string();
  std::vector<std::string> names = {name + ".vocab"};
  if (name.starts_with(kPrefix)) names.push_back("vocab" + name.substr(kPrefix.size()));
  names.insert(names.end(), {stem + ".vocab", stem + ".tokens", "vocab.txt", "vocabulary.txt"});
  for (const std::string& candidate : names) {
    for (const char* packing : {"", ".gz"}) {
      std::error_code error;
      std::filesystem::path beside = path.parent_path() / (candidate + packing);
      if (std::filesystem::is_regular_file(beside, error)) return beside;
    }
  }
  return {};
}

Corpus read_uci(LineReader& lines, std::vector<std::string> vocabulary) {
  CountCollector counts;
  collect_counts(lines, Format::kUci, vocabulary.size(), counts);
  return std::move(counts).finish(std::move(vocabulary), 1);
}

}  // namespace ldatrain::corpus
