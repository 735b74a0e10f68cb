#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// Documents that are kept out of training.
struct Holdout {
  Corpus corpus;                    ///< In the vocabulary of the corpus that they came from.
  std::vector<std::size_t> places;  ///< Their numbers there, rising.

  /// Those of the corpus's document `d`; none if it is not here.
  std::span<const WordId> words_of(std::size_t d) const;
};

/// Moves out a random proportion, `share`, of the documents that have tokens, at least one unless
/// `share` is 0. They stay in `corpus` as empty documents. Throws InputError if none would be left.
Holdout hold_out(Corpus& corpus, double share, std::uint64_t seed);

/// The same for the documents that repeat an earlier one.
Holdout hold_out_copies(Corpus& corpus, int threads);

}  // namespace ldatrain::lda
