#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"
#include "lda/io/state_reader.hpp"
#include "lda/job/dataset.hpp"
#include "lda/model/study.hpp"
#include "lda/train/holdout.hpp"
#include "lda/train/trainer.hpp"

/// From a config to a Study: the steps that the programs and the Python package have in common.
namespace ldatrain::lda {

class Checkpointer;

struct Outcome {
  Config config;  ///< With every value resolved, so that it repeats the run.
  Study study;
  std::vector<Topic> topics;  ///< The topic of each training token.
};

/// `config` must be resolved.
RunSettings settings_of(const Config& config);

/// One training of `config.train.topics` topics, an iteration at a time.
class Run {
 public:
  /// `checkpointer`, if there is one, must outlive the run.
  Run(Config config, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer = nullptr);

  const Trainer& trainer() const { return *trainer_; }
  bool is_done() const { return trainer_->is_done(); }
  /// Scored iterations have the held-out perplexity too, if documents are held out.
  IterationReport step();
  const std::vector<IterationReport>& history() const { return history_; }
  /// Ends the run where it stands.
  Outcome finish() &&;

 private:
  /// Takes the result's priors and word counts.
  Model model_of(TrainResult& result) const;

  Config config_;
  std::shared_ptr<const Dataset> data_;
  Checkpointer* checkpointer_;
  std::vector<IterationReport> history_;
  std::unique_ptr<Trainer> trainer_;
};

}  // namespace ldatrain::lda
