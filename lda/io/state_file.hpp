#pragma once

#include <span>
#include <string>

#include "lda/io/output_file.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// Writes every token's topic in MALLET's layout, compressed with gzip. In a team, it writes
/// this member's part.
void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const Priors& priors, int threads);

/// The parts of a state that have no one spelling.
struct StateText {
  std::string alpha;
  std::string beta;
  std::span<const std::string> sources = {};  ///< [documents]. None: each is "NA".
};

void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const StateText& text, int threads);

}  // namespace ldatrain::lda
