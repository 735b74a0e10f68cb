#include "lda/cli/train_job.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/cli/printing.hpp"
#include "lda/cli/progress.hpp"
#include "lda/cli/signals.hpp"
#include "lda/job/train_job.hpp"

namespace ldatrain::cli {
namespace {

constexpr std::size_t kShownWords = 10;
constexpr std::size_t kShownTopics = 100;

lda::JobResult run_with_progress(const lda::Config& config, bool resume) {
  std::optional<Progress> progress;
  lda::JobCallbacks callbacks;
  callbacks.before_training = [&](const lda::Trainer& trainer) {
    progress.emplace(trainer.iterations(), trainer.chain().iteration, trainer.chooses_length());
    defer_signals();
  };
  callbacks.after_iteration = [&](const lda::Trainer& trainer, const lda::IterationReport& report) {
    if (!progress) return;
    progress->set_iterations(trainer.iterations());
    progress->show(report);
  };
  callbacks.after_training = [&] { progress.reset(); };
  callbacks.should_stop = [] { return pending_signal() != 0; };
  return lda::run_job(config, resume, callbacks);
}

/// Lets the members that had no signal exit with the status of one that did.
void spread_signal(const corpus::Team& team) {
  const int own = pending_signal();
  const std::string signal = std::ranges::max(team.gather(std::to_string(own)));
  if (own == 0) adopt_signal(std::stoi(signal));
}

}  // namespace

void run_train_job(const lda::Config& config, bool resume) {
  const lda::JobResult result = run_with_progress(config, resume);
  if (result.was_stopped) {
    spread_signal(*config.source.team);
    throw Interrupted();
  }
  finish_undisturbed();
  if (!config.source.team->is_leader()) return;
  const std::string folder = corpus::display_name(config.output.dir);
  if (result.model) {
    print(describe_topics(*result.model, kShownWords, kShownTopics));
    if (!result.comparison.empty())
      logger().info("comparison.html shows why {} topics were chosen", result.model->topics());
    logger().info("{}the results are in {}",
                  result.model->topics() > kShownTopics ? "those are the largest topics; " : "",
                  folder);
  } else {
    print(lda::describe_comparison(result.comparison));
    logger().info(
        "the results are in {}{}", folder,
        config.holdout > 0 ? "" : "; train.holdout=0.1 would compare held-out perplexity too");
  }
}

}  // namespace ldatrain::cli
