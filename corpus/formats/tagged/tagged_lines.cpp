#include "corpus/formats/tagged/tagged_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

struct TagLine {
  std::string_view tag;
  std::string_view value;
};

/// The capital that starts `line`, with the capitals and digits after it.
std::string_view leading_tag(std::string_view line) {
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::size_t size = 0;
  while (size < line.size() && (is_capital(line[size]) || (size > 0 && is_digit(line[size]))))
    ++size;
  return line.substr(0, size);
}

/// Two spaces stand before the dash. Some programs write one, but so does a wrapped line such as
/// "UK - wide", so that counts only for tags that are no words.
std::optional<TagLine> split_ris(std::string_view line) {
  constexpr auto kSureTags =
      std::to_array<std::string_view>({"TY", "TI", "T1", "T2", "AB", "N1", "N2", "AU", "A1", "PY",
                                       "Y1", "JO", "JF", "KW", "DO", "UR", "VL", "SP", "EP", "SN"});
  line = trim(line);
  if (line == "ER" || line == "ER -") return TagLine{"ER", {}};
  const std::string_view tag = leading_tag(line);
  const std::size_t dash = line.find_first_not_of(" \t", tag.size());
  if (tag.size() != 2 || dash == std::string_view::npos || line[dash] != '-') return std::nullopt;
  if (dash == 2 || (dash == 3 && std::ranges::count(kSureTags, tag) == 0)) return std::nullopt;
  return TagLine{tag, trim(line.substr(dash + 1))};
}

std::optional<TagLine> split_wos(std::string_view line) {
  const std::string_view tag = leading_tag(line);
  if (tag.size() != 2 || (line.size() > 2 && line[2] != ' ')) return std::nullopt;
  return TagLine{tag, trim(line.substr(2))};
}

/// The tag is padded to four characters.
std::optional<TagLine> split_medline(std::string_view line) {
  const std::string_view tag = leading_tag(line);
  if (tag.size() < 2 || line.find_first_not_of(' ', tag.size()) != 4 || line[4] != '-')
    return std::nullopt;
  return TagLine{tag, trim(line.substr(5))};
}

struct LineSyntax {
  std::optional<TagLine> (*split)(std::string_view line);
  std::string_view first_tag;                 ///< A record has it once, usually at its start.
  std::string_view end_tag;                   ///< Empty if there is none.
  std::array<std::string_view, 3> file_tags;  ///< Belong to no record.
  std::array<std::string_view, 3> list_tags;  ///< Each of their lines is a value.
};

constexpr LineSyntax kRisSyntax = {split_ris, "TY", "ER", {}, {"AU", "A1", "KW"}};
constexpr LineSyntax kWosSyntax = {split_wos, "PT", "ER", {"FN", "VR", "EF"}, {"AU", "AF", "CR"}};
constexpr LineSyntax kMedlineSyntax = {split_medline, "PMID", "", {}, {}};

/// Lines between records are skipped: databases put headings, numbers and links there.
class TagLineParser final : public TaggedParser {
 public:
  TagLineParser(LineReader& lines, const LineSyntax& syntax) : lines_(lines), syntax_(syntax) {}

  bool next(TaggedRecord& record) override {
    bool has_first_tag = false;
    bool after_blank = false;
    for (std::string_view line; next_line(line); after_blank = trim(line).empty()) {
      const std::optional<TagLine> tagged = syntax_.split(line);
      if (!tagged) {
        if (!record.empty()) go_on(record, trim(line));
      } else if (tagged->tag == syntax_.end_tag) {
        // Files that were joined may lack the line break between them.
        if (!tagged->value.empty()) unread_ = without_mark(tagged->value);
        if (is_stray(record, has_first_tag)) record.clear();
        if (!record.empty()) return true;
      } else if ((has_first_tag && tagged->tag == syntax_.first_tag) ||
                 (after_blank && repeats_start(record, tagged->tag))) {
        unread_ = line;
        return true;
      } else if (std::ranges::count(syntax_.file_tags, tagged->tag) == 0) {
        has_first_tag = has_first_tag || tagged->tag == syntax_.first_tag;
        has_seen_first_tag_ = has_seen_first_tag_ || has_first_tag;
        record.push_back({std::string(tagged->tag), std::string(tagged->value)});
      }
    }
    if (is_stray(record, has_first_tag)) record.clear();
    if (!record.empty() && !syntax_.end_tag.empty()) ends_early_ = true;
    return !record.empty();
  }

  std::string warning() const override {
    if (!ends_early_) return {};
    return fmt::format("{}:{}: the last record has no line {}; check that the file is complete",
                       lines_.name(), lines_.line_number(), syntax_.end_tag);
  }

 private:
  static std::string_view without_mark(std::string_view text) {
    return text.substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0);
  }

  bool next_line(std::string_view& line) {
    line = std::exchange(unread_, {});
    if (!line.empty()) return true;
    if (!lines_.next(line)) return false;
    line = with_plain_spaces(line, plain_line_);
    return true;
  }

  /// Ovid puts a tag after a record's end. It is no record, unlike one that has lost its first
  /// line.
  bool is_stray(const TaggedRecord& record, bool has_first_tag) const {
    const auto is_text = [](const TaggedField& field) {
      return field.tag == "TI" || field.tag == "T1" || field.tag == "AB" || field.tag == "N2";
    };
    return has_seen_first_tag_ && !has_first_tag && !syntax_.end_tag.empty() &&
           record.size() <= 2 && std::ranges::none_of(record, is_text);
  }

  /// PubMed Central's records start with another tag, and some have no PMID.
  bool repeats_start(const TaggedRecord& record, std::string_view tag) const {
    return syntax_.end_tag.empty() && !record.empty() && record.front().tag == tag;
  }

  /// Adds a line with no tag to the last field.
  void go_on(TaggedRecord& record, std::string_view text) const {
    if (text.empty()) return;
    TaggedField& last = record.back();
    if (last.value.empty()) {
      last.value = text;
    } else if (std::ranges::count(syntax_.list_tags, last.tag) > 0) {
      record.push_back({last.tag, std::string(text)});
    } else {
      (last.value += ' ') += text;
    }
  }

  LineReader& lines_;
  const LineSyntax& syntax_;
  std::string plain_line_;
  std::string_view unread_;  ///< Part of the last line.
  bool has_seen_first_tag_ = false;
  bool ends_early_ = false;
};

/// The tags of the first record of `sample`, to its end tag. Empty if the file has more than
/// `most_above` lines before the first tag.
std::vector<std::string_view> first_tags(std::string_view sample, const LineSyntax& syntax,
                                         int most_above) {
  std::vector<std::string_view> tags;
  while (!sample.empty() && (tags.empty() || tags.back() != syntax.end_tag)) {
    const std::string_view line = take_until(sample, '\n');
    if (const std::optional<TagLine> tagged = syntax.split(line)) {
      tags.push_back(tagged->tag);
    } else if (tags.empty() && !trim(line).empty() && most_above-- == 0) {
      break;
    }
  }
  return tags;
}

}  // namespace

bool starts_as_ris(std::string_view sample) {
  const std::vector<std::string_view> tags = first_tags(sample, kRisSyntax, 20);
  return tags.size() >= 3 && (tags.front() == "TY" || tags.back() == "ER");
}

bool starts_as_wos(std::string_view sample) {
  const std::vector<std::string_view> tags = first_tags(sample, kWosSyntax, 2);
  if (tags.size() < 3 || starts_as_ris(sample)) return false;
  return (tags[0] == "FN" && tags[1] == "VR") ||
         (std::ranges::count(tags, "PT") == 1 && tags.back() == "ER");
}

bool starts_as_medline(std::string_view sample) {
  const std::vector<std::string_view> tags = first_tags(sample, kMedlineSyntax, 5);
  return tags.size() >= 2 && (tags[0] == "PMID" || tags[0] == "PMC" || tags[1] == "PMID") &&
         tags[0] != "TY";
}

std::unique_ptr<TaggedParser> parse_ris(LineReader& lines) {
  return std::make_unique<TagLineParser>(lines, kRisSyntax);
}

std::unique_ptr<TaggedParser> parse_wos(LineReader& lines) {
  return std::make_unique<TagLineParser>(lines, kWosSyntax);
}

std::unique_ptr<TaggedParser> parse_medline(LineReader& lines) {
  return std::make_unique<TagLineParser>(lines, kMedlineSyntax);
}

}  // namespace ldatrain::corpus
