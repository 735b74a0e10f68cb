#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "lda/config/config.hpp"
#include "lda/model/study.hpp"
#include "lda/train/trainer.hpp"

/// What a caller gives to fit(), and what it gets back.
namespace ldatrain::lda {

class Checkpoints;

struct Plan {
  /// Its keys under model and train say what to fit: which K, how many runs, and for how long.
  Config config;
  Checkpoints* checkpoints = nullptr;  ///< They must outlive the fit. Null: it keeps none.
  std::optional<Start> start = {};     ///< In place of a random one, for a single run.
  bool lists_documents = true;         ///< If false, the study has no documents' topics.
};

struct Outcome {
  Config config;  ///< With every value resolved, so that it repeats the run.
  Study study;
  std::vector<Topic> topics;  ///< The topic of each training token.
};

/// How a caller follows and stops a fit. Any may be empty. They are called on the caller's thread,
/// and the first three for each run.
struct Observer {
  std::function<void(const Trainer&)> before_training = {};
  std::function<void(const Trainer&, const IterationReport&)> after_iteration = {};
  /// Comes before the results or the checkpoint are written.
  std::function<void()> after_training = {};
  /// Asked after each iteration, and between long steps. In a team, all stop if one says so.
  std::function<bool()> should_stop = {};
  /// Asked after a stop in training: whether to make a model of the run as it stands.
  std::function<bool()> keeps_stopped = {};
  /// Is told the numbers of topics that will be trained, once they are known.
  std::function<void(std::span<const std::uint32_t>)> before_fitting = {};
  /// For a list of K: gets each model in turn, and the result then has none.
  std::function<void(const Outcome&)> take_model = {};
};

}  // namespace ldatrain::lda
