#include "corpus/exports/layout_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/spool.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/noise/pattern.hpp"
#include "corpus/text/html.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::string_view kStartKey = "corpus.document_start";
constexpr std::string_view kEndKey = "corpus.document_end";
constexpr std::string_view kFieldsKey = "corpus.field_patterns";

/// Trimmed, and without the blank ones.
std::string filled_lines(std::string_view text) {
  std::string out;
  std::string room;
  while (!text.empty()) {
    const std::string_view line = trim(with_plain_spaces(take_until(text, '\n'), room));
    if (!line.empty()) (out += line) += '\n';
  }
  return out;
}

/// A field has the value of its first match. True if there was a match.
bool take_matches(Pattern& pattern, Record& record) {
  std::string rest;
  const char* done = record.text.data();
  bool has_match = false;
  for (pattern.search(record.text); pattern.next(); has_match = true) {
    const std::string_view match = pattern.match();
    if (match.empty()) continue;
    rest += std::string_view(done, std::to_address(match.begin()));
    done = match.data() + match.size();
    for (const std::string& name : pattern.group_names()) {
      const std::optional<std::string_view> value = pattern.group(name);
      const auto is_named = [&](const auto& field) { return field.first == name; };
      if (value && name == "text") {
        rest += *value;
      } else if (value && std::ranges::none_of(record.fields, is_named)) {
        record.fields.emplace_back(name, trim(*value));
      }
    }
    // A word must not join the next, unless the match was a tag inside it.
    if (!match.ends_with('>')) rest += ' ';
  }
  if (has_match)
    record.text =
        filled_lines(rest.append(done, std::as_const(record.text).data() + record.text.size()));
  return has_match;
}

std::string all_lines(LineReader& lines) {
  std::string text;
  for (std::string_view line; lines.next(line);) (text += line) += '\n';
  return text;
}

void replace_lines(OpenInput& input, const std::string& text) {
  // The mark keeps the text's own start from being taken for a signature.
  input.lines =
      LineReader(extent_of_bytes("\xef\xbb\xbf" + text).open(), input.lines.name(), "UTF-8", {});
}

class LayoutReader final : public RecordReader {
 public:
  LayoutReader(OpenInput input, Layout layout)
      : lines_(std::move(input.lines)), file_(std::move(input.id)), layout_(std::move(layout)) {}

  bool next(Record& record) override {
    while (cut(record.text)) {
      if (!layout_.required.empty() &&
          !Pattern::cached(kFieldsKey, layout_.required).occurs_in(record.text)) {
        continue;
      }
      if (!layout_.start.empty()) take_matches(Pattern::cached(kStartKey, layout_.start), record);
      if (!layout_.end.empty()) take_matches(Pattern::cached(kEndKey, layout_.end), record);
      if (record.text.empty() && record.fields.empty()) continue;
      for (const std::string& field : layout_.fields)
        take_matches(Pattern::cached(kFieldsKey, field), record);
      ++documents_;
      const bool is_whole = layout_.start.empty() && layout_.end.empty();
      record.id = is_whole ? file_ : fmt::format("{}:{}", file_, documents_);
      record.fields.emplace_back("file", file_);
      return true;
    }
    return false;
  }

  std::string describe() const override {
    return fmt::format("{}, {}", layout_.name, lines_.encoding());
  }

  std::vector<std::string> warnings() const override {
    if (documents_ == 0) {
      return {fmt::format("{}: no document was found in it as {}; check {}, or set corpus.format",
                          lines_.name(), layout_.name, kStartKey)};
    }
    // A known export starts with a cover sheet.
    if (skipped_lines_ == 0 || !layout_.mark.empty()) return {};
    return {fmt::format("{}: the {} lines before the first match of {} are in no document",
                        lines_.name(), skipped_lines_, kStartKey)};
  }

 private:
  static bool matches(std::string_view key, const std::string& pattern, std::string_view line) {
    return !pattern.empty() && Pattern::cached(key, pattern).occurs_in(line);
  }

  /// Sets `text` to the lines of the next document.
  bool cut(std::string& text) {
    text = std::exchange(first_line_, {});
    for (std::string_view line; lines_.next(line);) {
      line = trim(with_plain_spaces(line, room_));
      if (matches(kStartKey, layout_.start, line)) {
        has_started_ = true;
        if (!text.empty()) {
          if (!line.empty()) (first_line_ = line) += '\n';
          return true;
        }
      }
      if (!has_started_ && !layout_.start.empty()) {
        skipped_lines_ += line.empty() ? 0 : 1;
        continue;
      }
      if (!line.empty()) (text += line) += '\n';
      if (!text.empty() && matches(kEndKey, layout_.end, line)) return true;
    }
    return !text.empty();
  }

  LineReader lines_;
  std::string file_;
  Layout layout_;
  std::string first_line_;  ///< Of the next document.
  std::string room_;
  bool has_started_ = false;
  std::uint64_t skipped_lines_ = 0;
  std::uint64_t documents_ = 0;
};

class FieldTaker final : public RecordReader {
 public:
  FieldTaker(std::unique_ptr<RecordReader> reader, std::vector<std::string> patterns)
      : reader_(std::move(reader)), patterns_(std::move(patterns)) {}

  bool next(Record& record) override {
    if (!reader_->next(record)) return false;
    for (const std::string& pattern : patterns_)
      take_matches(Pattern::cached(kFieldsKey, pattern), record);
    return true;
  }
  std::string describe() const override { return reader_->describe(); }
  Fields fields() const override { return reader_->fields(); }
  std::vector<std::string> warnings() const override { return reader_->warnings(); }

 private:
  std::unique_ptr<RecordReader> reader_;
  std::vector<std::string> patterns_;
};

}  // namespace

const Layout* find_layout(OpenInput& input) {
  std::string text = input.lines.sample();
  // A cover sheet or a style sheet may be longer than the sample.
  if (is_document(input.format) && !input.lines.sample_is_whole())
    replace_lines(input, text = all_lines(input.lines));
  if (input.format == Format::kHtml) html_to_text(text);
  if (is_document(input.format)) text = filled_lines(text);
  for (const Layout& layout : known_layouts()) {
    if (text.find(layout.hint) != std::string::npos &&
        Pattern::cached("corpus.format", layout.mark).occurs_in(text)) {
      return &layout;
    }
  }
  return nullptr;
}

std::unique_ptr<RecordReader> read_layout(OpenInput input, Layout layout) {
  if (input.format == Format::kHtml) {
    std::string text = all_lines(input.lines);
    html_to_text(text);
    replace_lines(input, text);
  }
  return std::make_unique<LayoutReader>(std::move(input), std::move(layout));
}

std::unique_ptr<RecordReader> with_field_patterns(std::unique_ptr<RecordReader> reader,
                                                  std::vector<std::string> patterns) {
  if (patterns.empty()) return reader;
  return std::make_unique<FieldTaker>(std::move(reader), std::move(patterns));
}

}  // namespace ldatrain::corpus
