#pragma once

#include "lda/config/config.hpp"

namespace ldatrain::cli {

/// Runs lda::run_job() with a progress bar, and prints the results.
/// After a signal it leaves a checkpoint and throws Interrupted.
void run_train_job(const lda::Config& config, bool resume);

}  // namespace ldatrain::cli
