#include "corpus/vocabulary/word_finder.hpp"

#include <unordered_map>

#include "corpus/text/tokenizer.hpp"
#include "corpus/vocabulary/terms.hpp"

namespace ldatrain::corpus {

std::vector<std::optional<WordId>> find_words(std::span<const std::string> words,
                                              const WordRules& rules,
                                              const std::vector<std::string>& vocabulary) {
  // Each word as the text's would be spelt, with '_' between the words of a phrase.
  Tokenizer tokenizer(rules);
  Lexicon spellings;
  std::vector<WordId> spelling_of;
  for (std::string word : words) {
    std::string spelling;
    for (const std::string_view part : tokenizer.split(word)) {
      if (!part.empty()) (spelling += spelling.empty() ? "" : "_") += part;
    }
    spelling_of.push_back(spellings.intern(spelling).first);
  }
  Stemmer stemmer(rules.stem);
  const std::vector<WordId> by_stem = match_words(spellings, vocabulary, stemmer);

  // A vocabulary that came with counts need not follow the rules.
  std::unordered_map<std::string_view, WordId> index;
  for (WordId word = 0; word < vocabulary.size(); ++word) index.emplace(vocabulary[word], word);
  std::vector<std::optional<WordId>> found;
  for (std::size_t i = 0; i < words.size(); ++i) {
    auto entry = index.find(words[i]);
    if (entry == index.end()) entry = index.find(tokenizer.normalize(words[i], rules.lowercase));
    const WordId word = entry != index.end() ? entry->second : by_stem[spelling_of[i]];
    found.push_back(word == kDropped ? std::nullopt : std::optional(word));
  }
  return found;
}

}  // namespace ldatrain::corpus
