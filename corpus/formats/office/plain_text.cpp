#include "corpus/formats/office/plain_text.hpp"

#include <simdjson.h>

#include <cstddef>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

void make_plain(std::string& text) {
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\r' && text[at + 1] == '\n') continue;
    text[size] = is_control(c) ? ' ' : c;
    if (c == '\r') text[size] = '\n';
    ++size;
  }
  text.resize(size);
  if (simdjson::validate_utf8(text)) return;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t begin = at;
    if (next_code_point(text, at) < 0) text.replace(begin, at - begin, at - begin, ' ');
  }
}

}  // namespace ldatrain::corpus
