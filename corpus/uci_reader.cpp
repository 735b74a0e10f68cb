#include "corpus/uci_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "corpus/decompress.hpp"
#include "corpus/error.hpp"
#include "corpus/memory.hpp"
#include "corpus/strings.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::uint64_t kLargest = std::numeric_limits<std::int32_t>::max();

struct Entry {
  std::uint32_t document;
  WordId word;
  std::uint32_t count;
};

bool next_filled(LineReader& lines, std::string_view& line) {
  while (lines.next(line)) {
    line = trim(line);
    if (!line.empty()) return true;
  }
  return false;
}

/// Other tools write counts as "2.0".
std::optional<std::uint64_t> parse_count(std::string_view field) {
  const std::size_t point = field.find('.');
  if (point != std::string_view::npos &&
      field.find_first_not_of('0', point + 1) == std::string_view::npos) {
    field = field.substr(0, point);
  }
  return parse_number<std::uint64_t>(field);
}

std::uint64_t read_header_line(LineReader& lines, std::string_view what, std::uint64_t most) {
  std::string_view line;
  const std::optional<std::uint64_t> value =
      next_filled(lines, line) ? parse_count(line) : std::nullopt;
  if (!value || *value > most) {
    lines.fail(
        fmt::format("expected the number of {}, at most {}, but found {}. A UCI file starts "
                    "with three lines: documents, words, entries",
                    what, most, in_quotes(line)));
  }
  return *value;
}

std::uint32_t take_number(const LineReader& lines, std::string_view& rest, std::string_view what,
                          std::uint64_t least, std::uint64_t most) {
  const std::string_view field = take_field(rest);
  const std::optional<std::uint64_t> value = parse_count(field);
  if (!value || *value < least || *value > most) {
    lines.fail(
        fmt::format("the {} is {}, but must be a whole number from {} to {}; correct the "
                    "line or the header",
                    what, field.empty() ? "missing" : in_quotes(field), least, most));
  }
  return static_cast<std::uint32_t>(*value);
}

std::vector<std::string> numbers_from_one(std::uint64_t count) {
  std::vector<std::string> names(count);
  for (std::uint64_t i = 0; i < count; ++i) names[i] = std::to_string(i + 1);
  return names;
}

}  // namespace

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
  constexpr std::string_view kPrefix = "docword";
  const std::string name = without_compression_suffix(path).filename().string();
  std::vector<std::string> names = {name + ".vocab"};
  if (name.starts_with(kPrefix)) names.push_back("vocab" + name.substr(kPrefix.size()));
  for (const std::string& candidate : names) {
    std::error_code error;
    std::filesystem::path beside = path.parent_path() / candidate;
    if (std::filesystem::is_regular_file(beside, error)) return beside;
  }
  return {};
}

Corpus read_uci(LineReader& lines, std::vector<std::string> vocabulary) {
  const std::uint64_t documents = read_header_line(lines, "documents", kLargest);
  const std::uint64_t words = read_header_line(lines, "words", kLargest);
  if (!vocabulary.empty() && vocabulary.size() != words) {
    lines.fail(
        fmt::format("the header says {} words, but the vocabulary has {}; set "
                    "corpus.vocabulary to the file that belongs to this corpus",
                    words, vocabulary.size()));
  }
  const std::uint64_t declared = read_header_line(lines, "entries", kLargest * kLargest);
  const std::uint64_t declared_at = lines.line_number();

  std::vector<Entry> entries;
  std::uint64_t tokens = 0;
  for (std::string_view line; next_filled(lines, line);) {
    const std::uint32_t document = take_number(lines, line, "document number", 1, documents) - 1;
    const WordId word = take_number(lines, line, "word number", 1, words) - 1;
    const std::uint32_t count = take_number(lines, line, "count", 0, kLargest);
    if (!line.empty()) lines.fail("more than three fields; an entry is 'document word count'");
    entries.push_back({document, word, count});
    tokens += count;
  }
  if (entries.size() != declared) {
    throw InputError(lines.name(), declared_at,
                     fmt::format("the header says {} entries, but the file has {}; correct the "
                                 "header, or copy the file again if it is cut short",
                                 declared, entries.size()));
  }
  require_memory((tokens * sizeof(WordId)) + ((documents + words) * (sizeof(std::string) + 16)),
                 "reading " + lines.name(), "check its header and counts");

  Corpus corpus;
  corpus.vocabulary = vocabulary.empty() ? numbers_from_one(words) : std::move(vocabulary);
  corpus.ids = numbers_from_one(documents);
  corpus.offsets.resize(documents + 1);
  for (const Entry& entry : entries) corpus.offsets[entry.document + 1] += entry.count;
  std::partial_sum(corpus.offsets.begin(), corpus.offsets.end(), corpus.offsets.begin());
  corpus.words.resize(tokens);
  std::vector<std::uint64_t> next = corpus.offsets;
  for (const Entry& entry : entries) {
    std::fill_n(corpus.words.data() + next[entry.document], entry.count, entry.word);
    next[entry.document] += entry.count;
  }
  return corpus;
}

}  // namespace ldatrain::corpus
