#include "corpus/formats/tagged/bibtex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

/// As in "@article{".
struct EntryHead {
  std::string type;
  char closer;
  std::string_view body;  ///< All that follows.

  bool is_work() const { return type != "string" && type != "preamble" && type != "comment"; }
};

std::string_view take_bibtex_until(std::string_view& rest, std::string_view ends) {
  const std::string_view taken = rest.substr(0, rest.find_first_of(ends));
  rest.remove_prefix(taken.size());
  return taken;
}

bool take_bibtex_sign(std::string_view& rest, char sign) {
  const bool found = rest.starts_with(sign);
  if (found) rest.remove_prefix(1);
  return found;
}

void skip_bibtex_blanks(std::string_view& rest) {
  while (!rest.empty() && (is_space(rest.front()) || rest.front() == '%')) {
    if (rest.front() == '%') {
      take_until(rest, '\n');
    } else {
      rest.remove_prefix(1);
    }
  }
}

std::optional<EntryHead> entry_head(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  if (!take_bibtex_sign(text, '@')) return std::nullopt;
  const auto in_type = [](char c) { return is_letter(c) || c == ' ' || c == '\t' || c == '_'; };
  const auto size =
      static_cast<std::size_t>(std::ranges::find_if_not(text, in_type) - text.begin());
  if (size == text.size() || (text[size] != '{' && text[size] != '(')) return std::nullopt;
  EntryHead head{ascii_lower(trim(text.substr(0, size))), text[size] == '{' ? '}' : ')',
                 text.substr(size + 1)};
  if (head.type.empty()) return std::nullopt;
  if (head.closer == '}' || !head.is_work()) return head;
  // Prose has "@name (a remark)" too.
  const std::size_t end = head.body.find_first_of(",()@");
  return end != std::string_view::npos && head.body[end] == ',' ? std::optional(head)
                                                                : std::nullopt;
}

/// Removes text up to and with the `closer` that is outside all braces, and returns whether there
/// is one. `depth` counts the open braces.
bool skip_to_closer(std::string_view& rest, char closer, std::size_t& depth) {
  while (!rest.empty()) {
    const char c = rest.front();
    rest.remove_prefix(1);
    if (c == closer && depth == 0) return true;
    if (c == '{') ++depth;
    if (c == '}' && depth > 0) --depth;
    // As in M\"uller. BibTeX itself counts the brace of "\{", so that is not skipped.
    if (c == '\\') take_bibtex_sign(rest, '"');
  }
  return false;
}

/// Reads a block at a time: the lines from one that starts an entry to the next such line. So a
/// missing brace spoils one entry and not the rest of the file.
class BibtexParser final : public TaggedParser {
 public:
  explicit BibtexParser(LineReader& lines) : lines_(lines) {}

  bool next(TaggedRecord& record) override {
    while (!rest_.empty() || read_block()) {
      if (comment_closer_ != '\0') {
        if (skip_to_closer(rest_, comment_closer_, comment_depth_)) comment_closer_ = '\0';
        continue;
      }
      take_bibtex_until(rest_, "@%");
      if (const std::optional<EntryHead> head = entry_head(rest_)) {
        if (read_entry(*head, record)) return true;
      } else if (!take_bibtex_sign(rest_, '@')) {
        take_until(rest_, '\n');
      }
    }
    if (comment_closer_ != '\0') {
      throw InputError(lines_.name(), comment_line_,
                       "a @comment or @preamble opens here and never closes; close it");
    }
    return false;
  }

  std::string warning() const override {
    if (broken_ == 0) return {};
    return fmt::format(
        "{}:{}: this entry is malformed ({} in all), so some of its fields may be lost; check its "
        "braces, quotes and commas",
        lines_.name(), first_broken_line_, broken_);
  }

 private:
  bool read_block() {
    block_ = std::exchange(next_block_, {});
    block_line_ = std::max<std::uint64_t>(lines_.line_number(), 1);
    std::string plain_line;
    for (std::string_view line; next_block_.empty() && lines_.next(line);) {
      bytes_read_ += line.size();
      line = with_plain_spaces(line, plain_line);
      ((entry_head(line) ? next_block_ : block_) += line) += '\n';
    }
    rest_ = block_;
    return !block_.empty() || !next_block_.empty();
  }

  /// False for an entry that is no work.
  bool read_entry(const EntryHead& head, TaggedRecord& record) {
    rest_ = head.body;
    if (head.type == "comment" || head.type == "preamble") {
      comment_closer_ = head.closer;
      comment_line_ = block_line_;
      return false;
    }
    if (head.is_work()) {
      const std::string_view key = take_bibtex_until(rest_, head.closer == '}' ? ",=}" : ",=)");
      const bool has_key = !rest_.starts_with('=');
      if (!has_key) rest_ = head.body;
      record = {{"entrytype", head.type}, {"entrykey", std::string(has_key ? trim(key) : "")}};
    }
    const std::string_view fields = rest_;
    const std::size_t held = record.size();
    if (!read_fields(head.closer, /*by_lines=*/false, record)) {
      if (broken_++ == 0) first_broken_line_ = block_line_;
      rest_ = fields;
      record.resize(held);
      read_fields(head.closer, /*by_lines=*/true, record);
      rest_ = {};
    }
    if (head.is_work()) return true;
    for (TaggedField& macro : record) macros_[macro.tag] = std::move(macro.value);
    record.clear();
    return false;
  }

  /// False if the entry is malformed. `by_lines` is for such entries: braces are not counted, and
  /// a value ends at the first line that ends as a field does.
  bool read_fields(char closer, bool by_lines, TaggedRecord& record) {
    while (true) {
      do {
        skip_bibtex_blanks(rest_);
      } while (take_bibtex_sign(rest_, ','));
      if (take_bibtex_sign(rest_, closer)) return !has_more_fields();
      // Scopus has spaces in some names.
      const std::string_view name = trim(take_bibtex_until(rest_, "={}\",@"));
      if (!take_bibtex_sign(rest_, '=')) return false;
      record.push_back({ascii_lower(name), {}});
      do {
        skip_bibtex_blanks(rest_);
        if (!read_part(closer, by_lines, record.back().value)) return false;
        skip_bibtex_blanks(rest_);
      } while (take_bibtex_sign(rest_, '#'));
    }
  }

  /// After the end of an entry, this shows that a stray brace ended it.
  bool has_more_fields() const {
    std::string_view rest = rest_;
    take_bibtex_until(rest, "=@%");
    return rest_.starts_with(',') && rest.starts_with('=');
  }

  /// Appends a text in braces or quotes, a number or a macro to `value`.
  bool read_part(char entry_closer, bool by_lines, std::string& value) {
    if (!rest_.starts_with('{') && !rest_.starts_with('"')) {
      value += expand(trim(take_bibtex_until(rest_, entry_closer == '}' ? ",#\n}" : ",#\n)")));
      return true;
    }
    const char closer = rest_.front() == '{' ? '}' : '"';
    const std::string_view text = rest_.substr(1);
    rest_ = text;
    if (by_lines) {
      const std::size_t end = std::min(text.find(std::string{closer, ',', '\n'}), text.size());
      value += text.substr(0, end);
      rest_.remove_prefix(std::min(end + 1, text.size()));
      return true;
    }
    std::size_t depth = 0;
    if (!skip_to_closer(rest_, closer, depth)) return false;
    value += text.substr(0, text.size() - rest_.size() - 1);
    return true;
  }

  /// A name with no @string stands for itself, as numbers and months do.
  std::string_view expand(std::string_view name) {
    const auto macro = macros_.find(ascii_lower(name));
    if (macro == macros_.end()) return name;
    bytes_expanded_ += macro->second.size();
    if (bytes_expanded_ > (1U << 20) + (20 * bytes_read_)) {
      throw InputError(lines_.name(), block_line_,
                       "the @string macros expand to over 20 times the size of the file; check "
                       "those that use each other");
    }
    return macro->second;
  }

  LineReader& lines_;
  std::string block_;
  std::string next_block_;  ///< Its first line.
  std::string_view rest_;   ///< Of block_.
  std::uint64_t block_line_ = 0;
  char comment_closer_ = '\0';  ///< Set inside a comment, which may hold whole entries.
  std::size_t comment_depth_ = 0;
  std::uint64_t comment_line_ = 0;
  std::unordered_map<std::string, std::string> macros_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t bytes_expanded_ = 0;
  std::uint64_t broken_ = 0;
  std::uint64_t first_broken_line_ = 0;
};

}  // namespace

bool starts_as_bibtex(std::string_view sample) {
  constexpr int kMostLinesAbove = 5;
  for (int above = 0; above <= kMostLinesAbove; ++above, take_until(sample, '\n')) {
    skip_bibtex_blanks(sample);
    const std::optional<EntryHead> head = entry_head(sample);
    if (!head) continue;
    if (!head->is_work()) return head->closer == '}' || head->type == "string";
    std::string_view body = head->body;
    take_until(body, ',');
    std::string_view name = trim(take_bibtex_until(body, "="));
    return !body.empty() && !take_field(name).empty() && name.empty();
  }
  return false;
}

std::unique_ptr<TaggedParser> parse_bibtex(LineReader& lines) {
  return std::make_unique<BibtexParser>(lines);
}

}  // namespace ldatrain::corpus
