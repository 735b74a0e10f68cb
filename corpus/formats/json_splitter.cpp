#include "corpus/formats/json_splitter.hpp"

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

bool JsonSplitter::find_start(LineReader& lines) {
  while (!rest_.empty() || lines.next(rest_)) {
    if (rest_.empty()) continue;
    const char c = rest_.front();
    if (c == '{' || (c == '"' && in_array_)) return true;
    if (c == (in_array_ ? ']' : '[')) {
      in_array_ = !in_array_;
    } else if (c != ',' && !is_space(c)) {
      lines.fail(in_quotes(rest_) +
                 " is not a JSON object; the file must hold a list of them, as in [{...}, {...}]");
    }
    rest_.remove_prefix(1);
  }
  if (in_array_) lines.fail("the JSON array never closes; copy the file again if it is cut short");
  return false;
}

bool JsonSplitter::take_value() {
  std::size_t size = 0;
  bool ended = false;
  while (size < rest_.size() && !ended) {
    const char c = rest_[size++];
    if (c == '"') {
      in_string_ = !in_string_;
    } else if (in_string_) {
      size += c == '\\' && size < rest_.size() ? 1 : 0;
    } else if (c == '{') {
      ++depth_;
    } else if (c == '}') {
      --depth_;
    }
    ended = depth_ == 0 && !in_string_;
  }
  value_ += rest_.substr(0, size);
  rest_.remove_prefix(size);
  return ended;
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
