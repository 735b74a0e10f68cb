#include "lda/train/keywords.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "corpus/base/strings.hpp"
#include "corpus/text/tokenizer.hpp"
#include "corpus/vocabulary/word_finder.hpp"

namespace ldatrain::lda {
namespace {

/// Only `*` is a wildcard.
std::vector<WordId> words_matching(std::string_view pattern,
                                   const std::vector<std::string>& vocabulary) {
  std::string escaped;
  for (const char c : pattern) {
    if (c == '?' || c == '[' || c == '\\') escaped += '\\';
    escaped += c;
  }
  std::vector<WordId> words;
  for (WordId word = 0; word < vocabulary.size(); ++word) {
    if (fnmatch(escaped.c_str(), vocabulary[word].c_str(), 0) == 0) words.push_back(word);
  }
  return words;
}

bool starts_at(const Keyword& keyword, std::span<const WordId> rest) {
  if (keyword.parts.size() > rest.size()) return false;
  for (std::size_t i = 1; i < keyword.parts.size(); ++i) {
    if (!std::ranges::binary_search(keyword.parts[i], rest[i])) return false;
  }
  return true;
}

}  // namespace

std::vector<Keyword> find_keywords(std::span<const SeedGroup> seeds, const corpus::WordRules& rules,
                                   const std::vector<std::string>& vocabulary) {
  // Each keyword as a whole, and then its words.
  std::vector<Keyword> keywords;
  std::vector<std::string> asked;
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < seeds.size(); ++k) {
    for (const std::string& typed : seeds[k].words) {
      keywords.push_back({static_cast<Topic>(k), typed, {}});
      starts.push_back(asked.size());
      asked.push_back(typed);
      for (std::string_view rest = corpus::trim(typed); !rest.empty();)
        asked.emplace_back(corpus::take_field(rest));
    }
  }
  if (keywords.empty()) return keywords;
  starts.push_back(asked.size());
  const auto found = corpus::find_words(asked, rules, vocabulary);
  const corpus::Tokenizer tokenizer(rules);
  const auto entries_of = [&](std::size_t i) {
    const std::optional<WordId> word = found[i];
    if (asked[i].find('*') != std::string::npos && !(word && vocabulary[*word] == asked[i]))
      return words_matching(tokenizer.normalize(asked[i], rules.lowercase), vocabulary);
    return word ? std::vector{*word} : std::vector<WordId>();
  };
  for (std::size_t i = 0; i < keywords.size(); ++i) {
    std::vector<std::vector<WordId>>& parts = keywords[i].parts;
    parts = {entries_of(starts[i])};
    if (!parts.front().empty()) continue;
    parts.clear();
    for (std::size_t j = starts[i] + 1; j < starts[i + 1]; ++j) parts.push_back(entries_of(j));
    // The text has lost its stop words too, as in "bill of rights".
    std::erase(parts, std::vector<WordId>());
    if (parts.size() < 2) parts.clear();
  }
  return keywords;
}

std::vector<KeywordToken> keyword_tokens(std::span<const Keyword> keywords,
                                         const corpus::TrainingCorpus& loaded) {
  const Corpus& corpus = loaded.corpus;
  std::vector<std::vector<std::uint32_t>> starting(corpus.vocabulary.size());
  for (std::uint32_t i = 0; i < keywords.size(); ++i) {
    const std::vector<std::vector<WordId>>& parts = keywords[i].parts;
    if (parts.empty() || (parts.size() > 1 && !loaded.is_text)) continue;
    for (const WordId word : parts.front()) starting[word].push_back(i);
  }
  std::vector<KeywordToken> tokens;
  std::set<std::pair<std::size_t, Topic>> taken;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const std::span<const WordId> words = corpus.document(d);
    taken.clear();
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (const std::uint32_t i : starting[words[at]]) {
        if (!starts_at(keywords[i], words.subspan(at))) continue;
        for (std::size_t j = at; j < at + keywords[i].parts.size(); ++j) {
          const bool is_new = taken.emplace(j, keywords[i].topic).second;
          tokens.push_back({d, i, words[j], is_new});
        }
      }
    }
  }
  return tokens;
}

}  // namespace ldatrain::lda
