#include "corpus/text/cleaning.hpp"

#include <algorithm>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/noise/noise.hpp"
#include "corpus/text/entities.hpp"
#include "corpus/text/html.hpp"
#include "corpus/text/line_breaks.hpp"
#include "corpus/text/markup.hpp"
#include "corpus/text/token_list.hpp"

namespace ldatrain::corpus {
namespace {

/// Feeds and dumps of posts often escape their HTML, or escape an entity twice.
void drop_html(std::string& text, bool is_asked_for) {
  const auto has_tags = [&] {
    return is_asked_for ? text.find('<') != std::string::npos : is_evidently_html(text);
  };
  const bool is_html = has_tags();
  if (is_html) {
    html_to_text(text);
  } else if (!decode_references(text)) {
    return;
  }
  // In HTML, an escaped tag is text that the reader sees.
  if ((is_asked_for || !is_html) && has_tags()) html_to_text(text);
  decode_references(text);
}

}  // namespace

std::string_view text_start(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() && U8_IS_TRAIL(text[bytes])) --bytes;
  return text.substr(0, bytes);
}

bool drops_noise(const WordRules& rules) {
  return rules.version >= kCleaningRules && rules.clean &&
         rules.tokenizer == TokenizerKind::kUnicode;
}

void clean_text(std::string& text, const WordRules& rules, NoiseTally* tally) {
  const bool has_noise = drops_noise(rules);
  if (has_noise) decode_bytes_literal(text);
  drop_matches(text, rules.drop, tally);
  if (rules.version == kFirstRules) {
    if (rules.strip) strip_markup(text);
    return;
  }
  if (std::vector<std::string> items; read_string_list(text, items)) {
    if (are_tokens(items)) return;
    text.clear();
    for (const std::string& item : items) (text += item) += '\n';
  }
  // What is already split into words has no markup or line ends but by intent.
  const bool is_prose = rules.tokenizer == TokenizerKind::kUnicode;
  if (rules.strip || (rules.detect_markup && is_prose)) drop_html(text, rules.strip);
  if (has_noise) {
    if (const std::string_view book = inside_frame(text, tally); book.size() < text.size())
      text = std::string(book);
    drop_mail_lines(text, tally);
    // A user who has set preprocess.strip to false wants the addresses.
    if (rules.detect_markup) drop_addresses(text, tally);
    drop_encoded_data(text, tally);
  }
  if (is_prose) rejoin_broken_words(text);
  if (rules.strip) blank_addresses(text);
}

std::string clean_start(std::string_view text, std::size_t bytes, const WordRules& rules) {
  // The end of a part may be half a tag, so that is never used.
  constexpr std::size_t kMargin = 128;
  if (drops_noise(rules)) text = inside_frame(text, nullptr);
  // A pattern may span any length, and a literal of bytes is known by its end.
  const bool needs_all =
      (rules.version == kFirstRules && rules.strip) || !rules.drop.empty() ||
      (drops_noise(rules) && (text.starts_with("b'") || text.starts_with("b\"")));
  for (std::size_t size = needs_all ? text.size() : bytes + (2 * kMargin);; size *= 4) {
    const std::string_view part = text_start(text, size);
    std::string start(part);
    clean_text(start, rules);
    if (start != part) {
      const auto are_spaces = [](char a, char b) { return is_space(a) && is_space(b); };
      start.erase(std::ranges::unique(start, are_spaces).begin(), start.end());
    }
    if (size < text.size() && start.size() < bytes + kMargin) continue;
    start.resize(text_start(start, bytes).size());
    return start;
  }
}

WordRules for_clean_text(WordRules rules) {
  rules.strip = false;
  rules.detect_markup = false;
  rules.clean = false;
  rules.drop.clear();
  return rules;
}

}  // namespace ldatrain::corpus
