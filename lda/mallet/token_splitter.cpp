#include "lda/mallet/token_splitter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/uchar.h>

#include <algorithm>

#include "corpus/base/strings.hpp"
#include "corpus/text/html.hpp"
#include "lda/mallet/java_text.hpp"

namespace ldatrain::mallet {
namespace {

/// With --keep-sequence-bigrams, numbers and punctuation are dropped, and so part their neighbours.
constexpr std::string_view kBigramTokenPattern = R"(\p{Alpha}+|\p{Digit}+|\p{Punct})";
/// The words that replacements and deletions see. Everything else goes.
constexpr std::string_view kRuleWordPattern = R"([\p{L}\p{N}'\-]+)";

}  // namespace

TokenSplitter::TokenSplitter(const Pipe& pipe)
    : pipe_(pipe),
      tokens_pattern_(pipe.layout == Layout::kBigrams ? kBigramTokenPattern : pipe.token_pattern,
                      "--token-regex"),
      rule_words_pattern_(kRuleWordPattern, "--replacement-files"),
      stopwords_(pipe.stopwords.begin(), pipe.stopwords.end()),
      replacements_(parse_rules(pipe.replacements, false)),
      deletions_(parse_rules(pipe.deletions, true)) {
  for (const std::string& pattern : pipe.stop_patterns)
    stop_patterns_.emplace_back(pattern, "--stop-pattern-file");
}

TokenSplitter::Rules TokenSplitter::parse_rules(const std::vector<std::string>& lines,
                                                bool deletes) {
  Rules rules;
  for (std::string_view rest : lines) {
    std::string_view phrase = corpus::take_until(rest, '\t');
    Rule rule;
    for (auto word = corpus::take_field(phrase); !word.empty(); word = corpus::take_field(phrase))
      rule.words.emplace_back(word);
    if (rule.words.empty()) continue;
    if (!deletes)
      rule.replacement = rest.empty() ? fmt::to_string(fmt::join(rule.words, "_")) : rest;
    rules[rule.words.front()].push_back(rule);
  }
  return rules;
}

void TokenSplitter::apply(const Rules& rules, std::vector<std::string_view>& words) {
  std::vector<std::string_view> result;
  for (std::span<const std::string_view> rest = words; !rest.empty();) {
    const auto starts_rest = [&](const Rule& rule) {
      return std::ranges::mismatch(rule.words, rest).in1 == rule.words.end();
    };
    const Rule* fitting = nullptr;
    if (const auto found = rules.find(std::string(rest.front())); found != rules.end()) {
      const auto rule = std::ranges::find_if(found->second, starts_rest);
      if (rule != found->second.end()) fitting = &*rule;
    }
    const std::string_view word = fitting != nullptr ? fitting->replacement : rest.front();
    if (!word.empty()) result.push_back(word);
    rest = rest.subspan(fitting != nullptr ? fitting->words.size() : 1);
  }
  words = std::move(result);
}

void TokenSplitter::replace_phrases(std::string& text) {
  rule_words_pattern_.find_all(text, tokens_);
  apply(replacements_, tokens_);
  apply(deletions_, tokens_);
  text = fmt::to_string(fmt::join(tokens_, " "));
}

/// Spaces and punctuation end a token. Digits and symbols are passed over, even inside a word.
void TokenSplitter::split_bulk(std::string& text) {
  constexpr std::uint32_t kInWord = U_GC_L_MASK | U_GC_M_MASK | U_GC_PC_MASK;
  std::string kept;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const std::uint32_t kind = U_GET_GC_MASK(corpus::next_code_point(text, at));
    if ((kind & kInWord) != 0) {
      kept.append(text, start, at - start);
    } else if ((kind & (U_GC_Z_MASK | U_GC_P_MASK)) != 0) {
      kept += ' ';
    }
  }
  text = std::move(kept);
}

const std::vector<std::string_view>& TokenSplitter::split(std::string& text) {
  if (pipe_.skips_header) text.erase(0, text.find("\n\n"));
  if (pipe_.skips_html) corpus::html_to_text(text);
  const bool has_rules = !replacements_.empty() || !deletions_.empty();
  if (!pipe_.preserves_case || has_rules) make_lower(text);
  if (has_rules) replace_phrases(text);
  if (pipe_.splitter == Splitter::kBulk) split_bulk(text);
  tokens_pattern_.find_all(text, tokens_);
  return tokens_;
}

bool TokenSplitter::is_dropped(std::string_view token) {
  if (pipe_.layout == Layout::kBigrams && !corpus::is_letter(token.front())) return true;
  std::string word(token);
  if (pipe_.splitter != Splitter::kBulk) make_lower(word);
  return stopwords_.contains(word) ||
         std::ranges::any_of(stop_patterns_,
                             [&](JavaPattern& pattern) { return pattern.matches_all_of(token); });
}

}  // namespace ldatrain::mallet
