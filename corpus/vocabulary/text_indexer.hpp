#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "corpus/base/documents.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/text/word_rules.hpp"
#include "corpus/vocabulary/pruning.hpp"
#include "corpus/vocabulary/terms.hpp"

namespace ldatrain::corpus {

/// What became of the text.
struct TextStatistics {
  std::uint64_t bytes = 0;
  std::uint64_t tokens = 0;                  ///< Before any was dropped.
  std::uint64_t unwanted_tokens = 0;         ///< Stop words, short words and numbers.
  std::uint64_t rare_words = 0;              ///< Dropped by min_df.
  std::uint64_t common_words = 0;            ///< Dropped by max_df.
  Pruning pruning;                           ///< As applied, with both limits set.
  std::uint64_t joined_tokens = 0;           ///< Those that became the second word of a phrase.
  std::vector<std::string> phrases = {};     ///< As applied.
  std::vector<std::string> too_common = {};  ///< The words that max_df dropped.
  NoiseTally noise = {};                     ///< This member's own.
  std::vector<std::uint64_t> passages = {};  ///< As applied.
  // Of the languages that the first documents did not show.
  std::vector<std::string> further_stopwords = {};
  std::vector<Removal> further_languages = {};
  std::map<std::string, std::string> written = {};  ///< See written_forms().

  /// Those that a vocabulary could have.
  std::uint64_t wanted_tokens() const { return tokens - unwanted_tokens - joined_tokens; }
};

/// `pruning` with both limits set, for a corpus of this many documents.
Pruning resolve(Pruning pruning, std::size_t documents);

/// Turns the records that `next` yields into a corpus; see split_text(). The vocabulary is ordered
/// by falling count, then by spelling, so the result does not depend on `threads`. The vocabulary
/// and the statistics are those of the whole team.
Corpus index_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                  const Pruning& pruning, int threads, TextStatistics& statistics,
                  const Team& team = Team::alone(), const RecordViewer& view = {});

/// The same, in the words of `vocabulary`; others are dropped.
Corpus index_known_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                        const std::vector<std::string>& vocabulary, int threads,
                        TextStatistics& statistics, const Team& team,
                        const RecordViewer& view = {});

/// The same again and again, without preparing the vocabulary each time.
class KnownTextIndexer {
 public:
  /// `rules` must outlive it.
  KnownTextIndexer(const WordRules& rules, std::span<const std::string> vocabulary)
      : rules_(rules), stemmer_(rules.stem), matcher_(vocabulary, stemmer_) {}

  /// The result has no vocabulary of its own.
  Corpus index(const std::function<bool(Record&)>& next, int threads, TextStatistics& statistics,
               const Team& team = Team::alone(), const RecordViewer& view = {});

 private:
  const WordRules& rules_;
  Stemmer stemmer_;
  WordMatcher matcher_;
};

}  // namespace ldatrain::corpus
