#pragma once

#include <filesystem>

#include "lda/mallet/files.hpp"

namespace ldatrain::mallet {

/// Gives `start` the topics and the priors of a state file. Throws InputError unless that has the
/// same tokens.
void adopt_state(const std::filesystem::path& file, StoredInstances& start);

}  // namespace ldatrain::mallet
