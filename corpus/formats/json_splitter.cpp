#include "corpus/formats/json_splitter.hpp"

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

std::string_view JsonSplitter::without_assignment(std::string_view text) {
  if (text.starts_with("window.YTD.") || text.starts_with("Grailbird.data.")) take_until(text, '=');
  return text;
}

std::size_t JsonSplitter::value_size(std::string_view line) {
  JsonSplitter splitter;
  const std::size_t size = splitter.scan(line);
  return splitter.is_closed() ? size : 0;
}

bool JsonSplitter::find_start(LineReader& lines) {
  while (!rest_.empty() || lines.next(rest_)) {
    if (!in_array_) rest_ = without_assignment(rest_);
    if (rest_.empty()) continue;
    const char c = rest_.front();
    if (c == '{' || (in_array_ && (c == '"' || c == '[' || rest_.starts_with("null")))) return true;
    if (c == (in_array_ ? ']' : '[')) {
      in_array_ = !in_array_;
      had_array_ = true;
    } else if (c != ',' && !is_space(c)) {
      lines.fail(in_quotes(rest_) +
                 " is not a JSON object; the file must hold a list of them, as in [{...}, {...}]");
    }
    rest_.remove_prefix(1);
  }
  if (in_array_) lines.fail("the JSON array never closes; copy the file again if it is cut short");
  return false;
}

std::size_t JsonSplitter::scan(std::string_view text) {
  std::size_t size = 0;
  bool ended = false;
  while (size < text.size() && !ended) {
    const char c = text[size++];
    if (c == '"') {
      in_string_ = !in_string_;
    } else if (in_string_) {
      size += c == '\\' && size < text.size() ? 1 : 0;
    } else if (c == '{' || c == '[') {
      ++depth_;
    } else if (c == '}' || c == ']') {
      --depth_;
    }
    ended = is_closed();
  }
  return size;
}

bool JsonSplitter::take_value() {
  const bool is_null = is_closed() && rest_.starts_with("null");
  const std::size_t size = is_null ? 4 : scan(rest_);
  value_ += rest_.substr(0, size);
  rest_.remove_prefix(size);
  return is_closed();
}

bool JsonSplitter::next(LineReader& lines, std::string_view& value) {
  if (!find_start(lines)) return false;
  line_number_ = lines.line_number();
  value_.clear();
  while (!take_value()) {
    if (in_string_) lines.fail("a JSON string is still open at the end of the line; close it");
    if (value_.size() > LineReader::kMaxLineBytes || !lines.next(rest_)) {
      throw InputError(lines.name(), line_number_,
                       "the JSON object that opens here does not close within the file, or the "
                       "limit of 1 GiB; check its braces");
    }
    value_ += '\n';
  }
  value = value_;
  return true;
}

}  // namespace ldatrain::corpus
