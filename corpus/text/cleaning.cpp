#include "corpus/text/cleaning.hpp"

#include "corpus/base/strings.hpp"
#include "corpus/text/markup.hpp"

namespace ldatrain::corpus {

std::string_view text_start(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() && U8_IS_TRAIL(text[bytes])) --bytes;
  return text.substr(0, bytes);
}

void clean_text(std::string& text, const WordRules& rules) {
  if (rules.strip) strip_markup(text);
}

std::string clean_start(std::string_view text, std::size_t bytes, const WordRules& rules) {
  std::string start(text);
  clean_text(start, rules);
  start.resize(text_start(start, bytes).size());
  return start;
}

WordRules for_clean_text(WordRules rules) {
  rules.strip = false;
  rules.detect_markup = false;
  return rules;
}

}  // namespace ldatrain::corpus
