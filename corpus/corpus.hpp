#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ldatrain::corpus {

using WordId = std::uint32_t;

/// Documents as runs of word ids, in input order. Empty documents are kept.
struct Corpus {
  std::vector<std::string> vocabulary;
  std::vector<std::string> ids;              ///< [documents]
  std::vector<std::uint64_t> offsets = {0};  ///< [documents + 1], into `words`
  std::vector<WordId> words;                 ///< [tokens]

  std::size_t documents() const { return offsets.size() - 1; }
  std::uint64_t tokens() const { return words.size(); }
  std::span<const WordId> document(std::size_t d) const {
    return std::span(words).subspan(offsets[d], offsets[d + 1] - offsets[d]);
  }

  bool operator==(const Corpus&) const = default;
};

/// How often each word of the vocabulary occurs.
std::vector<std::uint64_t> word_counts(const Corpus& corpus);

/// Renumbers the words of `corpus` to `vocabulary` and drops those that it lacks.
/// Returns the number of tokens dropped.
std::uint64_t adopt_vocabulary(Corpus& corpus, std::vector<std::string> vocabulary);

}  // namespace ldatrain::corpus
