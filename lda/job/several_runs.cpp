#include "lda/job/several_runs.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/base/threads.hpp"
#include "lda/eval/stability.hpp"

namespace ldatrain::lda {

Config config_of_run(Config config, std::uint32_t number) {
  if (config.runs == 1) return config;
  if (config.train.topics > kMostMatchedTopics) {
    throw corpus::InputError(fmt::format(
        "train.runs can match up to {} topics, but model.topics is {}; lower one of them",
        kMostMatchedTopics, config.train.topics));
  }
  if (!config.update.empty() || !config.initial_state.empty()) {
    throw corpus::InputError(
        "runs that start from one model or state would agree whatever the seed; set train.runs to "
        "1");
  }
  config.train.seed += number;
  config.train.device.is_logged = config.train.device.is_logged && number == 0;
  logger().info("run {} of {}, with seed {}", number + 1, config.runs, config.train.seed);
  return config;
}

Outcome most_central(std::vector<Outcome> runs) {
  if (runs.size() == 1) return std::move(runs.front());
  std::vector<const Model*> models;
  models.reserve(runs.size());
  for (const Outcome& run : runs) models.push_back(&run.study.model);
  Config config = runs.front().config;
  const auto all = stabilities(models, resolve_threads(config.train.threads));
  const auto mean = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  };
  const auto best = std::ranges::max_element(all, {}, mean);
  Outcome kept = std::move(runs[best - all.begin()]);
  logger().info(
      "the run with seed {} is the most central; its topics have a mean stability of {:.2f}",
      kept.config.train.seed, mean(*best));
  kept.study.model.stability.assign(best->begin(), best->end());
  kept.study.settings = settings_of(config);
  kept.config = std::move(config);
  return kept;
}

}  // namespace ldatrain::lda
