#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lda/job/run.hpp"
#include "lda/report/report.hpp"
#include "python/native/input.hpp"
#include "python/native/process.hpp"

namespace ldatrain::python {

/// The runs of one fit, which keep their SIMD level to their end.
class Training {
 public:
  /// Loads the documents, chooses the number of topics if that is asked for, and starts the first
  /// run. With `earlier`, that is an update of its model.
  Training(const lda::Config& config, const Input& input, const lda::Study* earlier);

  lda::Run& run() const;
  /// Ends the run and starts that of the next seed. False, and does nothing, if it was the last.
  bool next_run();
  /// Ends the run where it stands. One that was stopped counts only if it is the first.
  lda::Outcome finish();
  const std::vector<lda::ComparisonRow>& comparison() const { return comparison_; }
  /// Frees the memory now: a traceback can keep this object for long.
  void close();

 private:
  std::optional<InUse> in_use_;
  lda::Config config_;
  std::shared_ptr<const lda::Dataset> data_;
  std::vector<lda::ComparisonRow> comparison_;
  std::vector<lda::Outcome> finished_;
  std::unique_ptr<lda::Run> run_;
};

}  // namespace ldatrain::python
