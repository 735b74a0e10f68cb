#pragma once

#include <deque>
#include <vector>

#include "lda/config/config.hpp"
#include "lda/io/checkpointer.hpp"

namespace ldatrain::lda {

/// The config of each model that `config` asks for. In a list of K, each has a folder of its own.
std::vector<Config> configs_of_models(const Config& config);

/// The checkpoints of a whole fit, in `config.output.dir`. Make them before loading the corpus. In
/// a team, all make the same calls.
class Checkpoints {
 public:
  /// Throws InputError if the folder's checkpoints cannot be resumed or replaced. A run that began
  /// under earlier rules for words must find the same words again, so this sets those in `config`.
  Checkpoints(Config& config, bool resume);

  /// By the order of configs_of_models().
  Checkpointer& of(std::size_t model) { return checkpointers_[model]; }

  /// For a fit that is done: leaves the checkpoints from which a longer one can go on.
  void commit();
  /// Removes those of several runs, once the results are safe.
  void remove_runs() const;

 private:
  std::deque<Checkpointer> checkpointers_;
};

}  // namespace ldatrain::lda
