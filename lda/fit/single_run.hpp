#pragma once

#include <memory>
#include <vector>

#include "lda/data/dataset.hpp"
#include "lda/fit/plan.hpp"

namespace ldatrain::lda {

class Checkpointer;

/// One training, with one number of topics and one seed. Run describes its functions.
class SingleRun {
 public:
  SingleRun(Plan plan, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer);

  const Trainer& trainer() const { return *trainer_; }
  bool is_done() const { return trainer_->is_done(); }
  IterationReport step();
  const std::vector<IterationReport>& history() const { return history_; }
  /// If it throws GpuFailure, the trainer and the history are still there.
  Outcome finish() &&;

 private:
  /// Takes the result's priors and word counts.
  Model model_of(TrainResult& result, MeanCounts mean) const;
  DocumentFeatures own_features() const;
  RunSettings provenance(const Model& model, std::uint32_t iterations, Beginning beginning) const;

  Config config_;
  std::shared_ptr<const Dataset> data_;
  Checkpointer* checkpointer_;
  bool lists_documents_;
  std::vector<IterationReport> history_;
  std::unique_ptr<Trainer> trainer_;
};

}  // namespace ldatrain::lda
