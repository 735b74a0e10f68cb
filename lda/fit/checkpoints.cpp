#include "lda/fit/checkpoints.hpp"

#include <fmt/format.h>

#include "corpus/base/log.hpp"

namespace ldatrain::lda {

std::vector<Config> configs_of_models(const Config& config) {
  if (config.compared_topics.empty()) return {config};
  std::vector<Config> all;
  for (const std::uint32_t topics : config.compared_topics) {
    Config& one = all.emplace_back(config);
    one.train.topics = topics;
    one.output.dir /= fmt::format("k{}", topics);
  }
  return all;
}

Checkpoints::Checkpoints(Config& config, bool resume) {
  for (const Config& one : configs_of_models(config)) {
    const Checkpointer& made = checkpointers_.emplace_back(one.output.dir, config.checkpoint_every,
                                                           resume, *config.source.team);
    made.require_runs(config.runs);
    if (config.rules_given) continue;
    const std::uint32_t version = made.stored_rules().value_or(config.rules.version);
    if (version >= config.rules.version) continue;
    logger().info("the checkpoint is of a run with preprocess.rules {}, so this one keeps to that",
                  version);
    config.rules.version = version;
  }
}

void Checkpoints::commit() {
  for (Checkpointer& checkpointer : checkpointers_) checkpointer.commit_last();
}

void Checkpoints::remove_runs() const {
  for (const Checkpointer& checkpointer : checkpointers_) checkpointer.remove_runs();
}

}  // namespace ldatrain::lda
