#include "corpus/text/word_lists.hpp"

#include <fmt/format.h>
#include <unicode/bytestream.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/text/languages.hpp"
#include "corpus/text/tokenizer.hpp"

namespace ldatrain::corpus {
namespace {

void append_fields(std::string_view text, std::vector<std::string>& words) {
  for (auto word = take_field(text); !word.empty(); word = take_field(text)) {
    words.emplace_back(word);
  }
}

std::string_view without_comment(std::string_view line, std::uint32_t version) {
  const auto is_word_at = [&](std::size_t at) {
    return at < line.size() && (is_letter(line[at]) || !is_ascii(line[at]));
  };
  std::size_t at = line.find_first_of("#|");
  // Positions before the start wrap around, and so hold no word.
  while (version != kFirstRules && at != std::string_view::npos && line[at] == '#' &&
         is_word_at(at - 1) && !is_word_at(at - 2) && !is_word_at(at + 1)) {
    at = line.find_first_of("#|", at + 1);
  }
  return line.substr(0, at);
}

std::string compose_accents(const std::string& word) {
  UErrorCode status = U_ZERO_ERROR;
  std::string out;
  icu::StringByteSink<std::string> sink(&out);
  const icu::Normalizer2* const composer = icu::Normalizer2::getNFCInstance(status);
  if (U_SUCCESS(status) != 0) composer->normalizeUTF8(0, word, sink, nullptr, status);
  return U_SUCCESS(status) != 0 ? out : word;
}

}  // namespace

std::vector<std::string> english_stopwords() { return stopwords_of(languages().front()); }

void tidy_stopwords(WordRules& rules) {
  const Tokenizer tokenizer(rules);
  std::vector<std::string>& words = rules.stopwords;
  const bool knows_casing = rules.version == kFirstRules || rules.casing != Casing::kAuto;
  for (std::string& word : words)
    word = tokenizer.normalize(word, knows_casing || word.find('I') == std::string::npos);
  std::ranges::sort(words);
  words.erase(std::ranges::unique(words).begin(), words.end());
}

std::vector<std::string> read_stopwords(const std::filesystem::path& path, std::uint32_t version) {
  std::vector<std::string> words;
  LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    std::string text(without_comment(line, version));
    std::ranges::replace_if(text, [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
    append_fields(text, words);
  }
  return words;
}

std::vector<std::string> read_vocabulary(const std::filesystem::path& path) {
  std::vector<std::string> words;
  std::unordered_map<std::string, std::uint64_t> first_line;
  LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    std::string word(trim(line));
    if (word.empty()) continue;
    if (lines.line_number() != words.size() + 1) {
      throw InputError(lines.name(), words.size() + 1,
                       "a blank line would shift the numbers of the words after it; remove it");
    }
    std::ranges::replace_if(word, is_space, '_');
    if (const auto [at, added] = first_line.emplace(word, lines.line_number()); !added) {
      lines.fail(fmt::format("{} is also on line {}; give each word its own spelling",
                             in_quotes(word), at->second));
    }
    words.push_back(std::move(word));
  }
  if (words.empty()) {
    throw InputError(
        fmt::format("{}: the vocabulary is empty; list one word a line", lines.name()));
  }
  // Text is read with composed accents. A vocabulary that has both forms of a word keeps both.
  for (std::string& word : words) {
    if (std::ranges::all_of(word, is_ascii) || word.size() > Tokenizer::kMaxWordBytes) continue;
    std::string composed = compose_accents(word);
    if (first_line.emplace(composed, 0).second) word = std::move(composed);
  }
  return words;
}

}  // namespace ldatrain::corpus
