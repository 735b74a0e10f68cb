#include "corpus/formats/format_detection.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/decompress.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/formats/uci_reader.hpp"

namespace ldatrain::corpus {
namespace {

bool is_numeric(std::string_view field) { return parse_number<double>(field).has_value(); }

/// LDA-C and SVMlight both have a number and then pairs "word:count" on each line. Only in LDA-C
/// does that number count the pairs.
std::optional<Format> format_of_pairs(std::string_view sample) {
  bool counts_pairs = true;
  std::uint64_t all_pairs = 0;
  for (int row = 0; row < 100 && !sample.empty(); ++row) {
    std::string_view commented = take_until(sample, '\n');
    std::string_view line = take_until(commented, '#');
    const std::string_view first = take_field(line);
    if (first.empty()) continue;
    if (!is_numeric(first)) return std::nullopt;
    std::uint64_t pairs = 0;
    for (auto pair = take_field(line); !pair.empty(); pair = take_field(line), ++pairs) {
      const std::string_view word = take_until(pair, ':');
      if ((word != "qid" && !is_numeric(word)) || !is_numeric(pair)) return std::nullopt;
    }
    counts_pairs = counts_pairs && parse_number<std::uint64_t>(first) == pairs;
    all_pairs += pairs;
  }
  if (all_pairs == 0) return std::nullopt;
  return counts_pairs ? Format::kLdac : Format::kSvmlight;
}

bool starts_with_its_length(std::string_view sample, bool whole) {
  const auto declared = parse_number<std::int64_t>(trim(take_until(sample, '\n')));
  const std::int64_t lines = std::ranges::count(sample, '\n');
  if (!declared || std::ranges::all_of(sample, [](char c) { return is_space(c) || is_digit(c); }))
    return false;
  if (!whole) return *declared > lines;
  while (!sample.empty() && is_space(sample.back())) sample.remove_suffix(1);
  return *declared > std::ranges::count(sample, '\n') && *declared <= lines;
}

std::optional<Format> json_format(std::string_view sample) {
  const std::string_view first_line = trim(sample.substr(0, sample.find('\n')));
  const bool is_array = sample.starts_with('[');
  if (is_array) sample = trim(sample.substr(1));
  if (!sample.starts_with('{')) return std::nullopt;
  sample = trim(sample.substr(1));
  if (!sample.starts_with('"')) return std::nullopt;
  sample.remove_prefix(1);
  take_until(sample, '"');
  if (!trim(sample).starts_with(':')) return std::nullopt;
  return !is_array && first_line.ends_with('}') ? Format::kJsonl : Format::kJson;
}

/// A row of several names, one of them a usual one for text. Prose has a space after its commas.
bool is_usual_header(std::string_view line, char separator) {
  if (line.find(separator) == std::string_view::npos) return false;
  if (separator != '\t' && line.find(std::string{separator, ' '}) != std::string_view::npos)
    return false;
  while (!line.empty()) {
    std::string name = ascii_lower(trim(take_until(line, separator)));
    std::erase(name, '"');
    if (std::ranges::count(kUsualTextFields, name) > 0) return true;
  }
  return false;
}

/// As many tabs on each line, none of them an indent, and spaces between the words. The first
/// column is a name or number: a title there is part of the text.
bool has_tab_columns(std::string_view sample) {
  if (sample.find(' ') == std::string_view::npos) return false;
  const auto tabs = std::ranges::count(sample.substr(0, sample.find('\n')), '\t');
  std::size_t rows = 0;
  for (; !sample.empty(); ++rows) {
    const std::string_view line = take_until(sample, '\n');
    if (line.starts_with('\t') || std::ranges::count(trim(line), '\t') != tabs) return false;
    if (line.find(' ') < line.find('\t')) return false;
  }
  return tabs > 0 && rows >= 3;
}

}  // namespace

Format format_by_name(const std::filesystem::path& path) {
  constexpr std::array<std::pair<std::string_view, Format>, 16> kSuffixes = {
      {{".csv", Format::kCsv},
       {".tsv", Format::kTsv},
       {".tab", Format::kTsv},
       {".jsonl", Format::kJsonl},
       {".ndjson", Format::kJsonl},
       {".json", Format::kJson},
       {".uci", Format::kUci},
       {".ldac", Format::kLdac},
       {".lda-c", Format::kLdac},
       {".blei", Format::kLdac},
       {".svmlight", Format::kSvmlight},
       {".libsvm", Format::kSvmlight},
       {".mm", Format::kMm},
       {".mtx", Format::kMm},
       {".mallet", Format::kMallet},
       {".low", Format::kGibbsLda}}};
  const std::string name = ascii_lower(without_compression_suffix(path).filename().string());
  for (const auto& [suffix, format] : kSuffixes) {
    if (name.ends_with(suffix)) return format;
  }
  return name.starts_with("docword.") && name.ends_with(".txt") ? Format::kUci : Format::kAuto;
}

Format format_by_content(std::string_view sample, bool whole) {
  const std::string_view filled = trim(sample);
  if (ascii_lower(filled.substr(0, 14)) == "%%matrixmarket") return Format::kMm;
  if (looks_like_uci(sample)) return Format::kUci;
  if (const auto format = format_of_pairs(sample)) return *format;
  if (const auto format = json_format(filled)) return *format;
  if (starts_with_its_length(sample, whole)) return Format::kGibbsLda;
  const std::string_view first = filled.substr(0, filled.find('\n'));
  if (is_usual_header(first, '\t') || has_tab_columns(filled)) return Format::kTsv;
  constexpr std::size_t kLongestHeader = 1000;
  // Lines of keywords may start like a header, but differ in length.
  const auto is_table = [&](char separator) {
    if (first.size() > kLongestHeader || !is_usual_header(first, separator)) return false;
    std::string_view rest = filled;
    for (int row = 0; row < 20 && !rest.empty(); ++row) {
      const std::string_view line = take_until(rest, '\n');
      if (line.find_first_of("\"'") != std::string_view::npos) break;
      if (!line.empty() &&
          std::ranges::count(line, separator) != std::ranges::count(first, separator))
        return false;
    }
    return true;
  };
  return is_table(',') || is_table(';') ? Format::kCsv : Format::kLines;
}

}  // namespace ldatrain::corpus
