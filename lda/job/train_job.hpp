#pragma once

#include <optional>
#include <vector>

#include "lda/config/config.hpp"
#include "lda/fit/plan.hpp"
#include "lda/report/report.hpp"

/// A whole training job, as the program ldatrain runs it.
namespace ldatrain::lda {

using JobCallbacks = Observer;

struct JobResult {
  /// The job ended early and left a checkpoint, from which it can resume. The rest is then empty.
  bool was_stopped = false;
  std::optional<Model> model = {};             ///< Set if there is one number of topics.
  std::vector<ComparisonRow> comparison = {};  ///< Set for several, or for auto; on the leader.
};

/// Loads the corpus, trains, and writes the folder `config.output.dir`. For a list of numbers of
/// topics, it writes a folder for each and a comparison. It sets the process's SIMD level to
/// `config.simd`, and prints nothing. In a team, all members call it.
JobResult run_job(const Config& config, bool resume = false, const JobCallbacks& callbacks = {});

}  // namespace ldatrain::lda
