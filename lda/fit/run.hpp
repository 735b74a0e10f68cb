#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "corpus/load.hpp"
#include "lda/config/inputs.hpp"
#include "lda/data/dataset.hpp"
#include "lda/fit/plan.hpp"

namespace ldatrain::lda {

class Checkpointer;
class SingleRun;

/// The training of one model, an iteration at a time, for a caller who wants to own the loop. With
/// train.runs, it takes the seeds in turn, and keeps the run that is most like the others.
class Run {
 public:
  /// With model.topics: auto, it first chooses K. Of a list of K, it trains the first.
  /// `checkpointer`, if there is one, must outlive the run.
  Run(Config config, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer = nullptr);
  Run(Plan plan, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer);
  Run(Run&&) noexcept;
  Run& operator=(Run&&) noexcept;
  ~Run();

  /// These two are of the current seed.
  const Trainer& trainer() const;
  const std::vector<IterationReport>& history() const;

  bool is_done() const;
  /// Scored iterations have the held-out perplexity too, if documents are held out.
  IterationReport step();
  /// Goes on to the next seed, as step() would, if the current one is done and is not the last.
  bool next_seed();

  /// Writes a checkpoint, and returns its iteration. Unset if there is no checkpointer.
  std::optional<std::uint32_t> save();

  /// Ends the training where it stands. A seed that is not done counts only if it is the first.
  Outcome finish() &&;
  /// The same. Unset if `stops`, which is asked while the runs are compared, said so.
  std::optional<Outcome> finish_unless(const std::function<bool()>& stops);

 private:
  void start_seed();
  void end_seed();

  Plan plan_;
  std::shared_ptr<const Dataset> data_;
  bool chose_topics_ = false;
  Checkpointer* checkpointer_;
  std::unique_ptr<Checkpointer> seed_checkpointer_;  ///< Each of several seeds has its own.
  std::unique_ptr<SingleRun> current_;
  std::vector<Outcome> finished_;
};

}  // namespace ldatrain::lda
