#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "lda/model/state.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// What a state file in MALLET's layout holds.
struct StoredState {
  std::string name;  ///< Of the file, for messages.
  Corpus corpus;
  std::vector<Topic> topics;
  Priors priors;
};

/// Throws InputError, with the line, for anything else.
StoredState read_state(const std::filesystem::path& path);

/// Gives each token of `corpus` the topic that its word has in the stored document of the same
/// number. A token that the state lacks takes its word's topic elsewhere, or a random one. Throws
/// InputError if that is most of them.
std::vector<Token> match_state(const StoredState& state, const Corpus& corpus, std::uint64_t seed);

}  // namespace ldatrain::lda
