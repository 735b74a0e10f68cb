#pragma once

#include <cstdint>
#include <functional>

#include "corpus/corpus.hpp"
#include "corpus/options.hpp"
#include "corpus/record_reader.hpp"

namespace ldatrain::corpus {

/// What became of the text.
struct TextStatistics {
  std::uint64_t bytes = 0;
  std::uint64_t tokens = 0;           ///< Before any was dropped.
  std::uint64_t unwanted_tokens = 0;  ///< Stop words, short words and numbers.
  std::uint64_t rare_words = 0;       ///< Dropped by min_df.
  std::uint64_t common_words = 0;     ///< Dropped by max_df.
  Pruning pruning;                    ///< As applied, with both limits set.
};

/// Turns the records that `next` yields into a corpus. `next` is called by one thread at a time
/// while the others split text, so only word ids pile up. The vocabulary is ordered by falling
/// count, then by spelling, so the result does not depend on `threads`.
Corpus index_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                  const Pruning& pruning, int threads, TextStatistics& statistics);

}  // namespace ldatrain::corpus
