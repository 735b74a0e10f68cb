#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lda/data/dataset.hpp"
#include "lda/fit/plan.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {

struct FitResult {
  /// Of a list of K, the suggested one, or else the first. Unset after a stop, unless the observer
  /// keeps the stopped run.
  std::optional<Outcome> outcome = {};
  std::vector<ComparisonRow> comparison = {};  ///< For a list of K, or for auto.
  bool was_stopped = false;
  std::optional<std::uint32_t> checkpoint = {};  ///< The iteration of the one that a stop left.
};

/// From documents to a study: the one way in which the programs, MPI, Python and MALLET's commands
/// train. It chooses or compares K, repeats runs, and keeps checkpoints, as `plan` says. In a team,
/// all members call it.
FitResult fit(const std::shared_ptr<const Dataset>& data, Plan plan, const Observer& observer = {});

}  // namespace ldatrain::lda
