#pragma once

#include <span>

#include "lda/io/output_file.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// Writes every token's topic in MALLET's layout, compressed with gzip. In a team, it writes
/// this member's part.
void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const Priors& priors, int threads);

}  // namespace ldatrain::lda
