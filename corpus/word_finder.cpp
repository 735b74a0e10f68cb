#include "corpus/word_finder.hpp"

#include <unordered_map>

#include "corpus/tokenizer.hpp"

namespace ldatrain::corpus {

std::vector<std::optional<WordId>> find_words(std::span<const std::string> words,
                                              const WordRules& rules,
                                              const std::vector<std::string>& vocabulary) {
  std::unordered_map<std::string_view, WordId> index;
  for (WordId word = 0; word < vocabulary.size(); ++word) index.emplace(vocabulary[word], word);
  const Tokenizer tokenizer(rules);
  std::vector<std::optional<WordId>> found;
  for (const std::string& word : words) {
    auto entry = index.find(word);
    if (entry == index.end()) entry = index.find(tokenizer.normalize(word, rules.lowercase));
    found.push_back(entry == index.end() ? std::nullopt : std::optional(entry->second));
  }
  return found;
}

}  // namespace ldatrain::corpus
