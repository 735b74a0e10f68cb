#pragma once

#include <span>

#include "lda/io/output_file.hpp"
#include "lda/state.hpp"

namespace ldatrain::lda {

/// Writes every token's topic in MALLET's layout, compressed with gzip.
void write_state(OutputFile& file, const Corpus& corpus, std::span<const Topic> topics,
                 const Priors& priors, int threads);

}  // namespace ldatrain::lda
