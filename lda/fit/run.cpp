#include "lda/fit/run.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/base/threads.hpp"
#include "lda/eval/stability.hpp"
#include "lda/fit/single_run.hpp"
#include "lda/fit/topic_search.hpp"
#include "lda/io/checkpointer.hpp"

namespace ldatrain::lda {
namespace {

void require_comparable_runs(const Config& config, const Dataset& data) {
  if (config.runs == 1) return;
  if (config.train.topics > kMostMatchedTopics) {
    throw corpus::InputError(fmt::format(
        "train.runs can match up to {} topics, but model.topics is {}; lower one of them",
        kMostMatchedTopics, config.train.topics));
  }
  if (data.topics()) {
    throw corpus::InputError(
        "runs that start from one model or state would agree whatever the seed; set train.runs to "
        "1");
  }
}

/// The run whose topics are most like those of the others, with the stability of each topic.
std::optional<Outcome> most_central(std::vector<Outcome> runs, const std::function<bool()>& stops) {
  std::vector<const Model*> models;
  models.reserve(runs.size());
  for (const Outcome& run : runs) models.push_back(&run.study.model);
  Config config = runs.front().config;
  const auto all = stabilities(models, resolve_threads(config.train.threads), stops);
  if (all.empty()) return std::nullopt;
  const auto mean = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  };
  const auto best = std::ranges::max_element(all, {}, mean);
  Outcome kept = std::move(runs[best - all.begin()]);
  logger().info(
      "the run with seed {} is the most central; its topics have a mean stability of {:.2f}",
      kept.config.train.seed, mean(*best));
  kept.study.model.stability.assign(best->begin(), best->end());
  kept.config = std::move(config);
  return kept;
}

}  // namespace

Run::Run(Config config, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer)
    : Run(Plan{std::move(config)}, std::move(data), checkpointer) {}

Run::Run(Plan plan, std::shared_ptr<const Dataset> data, Checkpointer* checkpointer)
    : plan_(std::move(plan)),
      data_(std::move(data)),
      chose_topics_(plan_.config.chooses_topics),
      checkpointer_(checkpointer) {
  if (chose_topics_) {
    require_one_start(plan_.config);
    choose_topic_count(plan_.config, *data_);
  }
  adopt_labels(*data_, plan_.config);
  require_comparable_runs(plan_.config, *data_);
  start_seed();
}

Run::Run(Run&&) noexcept = default;
Run& Run::operator=(Run&&) noexcept = default;
Run::~Run() = default;

void Run::start_seed() {
  const auto number = static_cast<std::uint32_t>(finished_.size());
  Plan plan{plan_.config, nullptr, std::exchange(plan_.start, {}), plan_.lists_documents};
  Config& config = plan.config;
  if (config.runs > 1) {
    config.train.seed += number;
    config.train.device.is_logged = config.train.device.is_logged && number == 0;
    logger().info("run {} of {}, with seed {}", number + 1, config.runs, config.train.seed);
    if (checkpointer_ != nullptr) seed_checkpointer_ = checkpointer_->for_run(number, config.runs);
  }
  current_ = std::make_unique<SingleRun>(
      std::move(plan), data_, seed_checkpointer_ ? seed_checkpointer_.get() : checkpointer_);
}

void Run::end_seed() {
  finished_.push_back(std::move(*current_).finish());
  current_.reset();
  if (seed_checkpointer_) seed_checkpointer_->commit_last();
}

const Trainer& Run::trainer() const { return current_->trainer(); }

const std::vector<IterationReport>& Run::history() const { return current_->history(); }

bool Run::is_done() const {
  return current_->is_done() && finished_.size() + 1 >= plan_.config.runs;
}

bool Run::next_seed() {
  if (!current_->is_done() || is_done()) return false;
  end_seed();
  start_seed();
  return true;
}

IterationReport Run::step() {
  next_seed();
  return current_->step();
}

std::optional<std::uint32_t> Run::save() {
  if (checkpointer_ == nullptr) return std::nullopt;
  return (seed_checkpointer_ ? *seed_checkpointer_ : *checkpointer_).save(trainer(), history());
}

std::optional<Outcome> Run::finish_unless(const std::function<bool()>& stops) {
  if (current_->is_done() || finished_.empty()) end_seed();
  current_.reset();
  const auto runs = static_cast<std::uint32_t>(finished_.size());
  std::optional<Outcome> kept =
      runs == 1 ? std::move(finished_.front()) : most_central(std::exchange(finished_, {}), stops);
  if (!kept || data_->update) return kept;
  kept->config.runs = runs;
  if (std::optional<RunSettings>& settings = kept->study.settings) {
    settings->seed = kept->config.train.seed;
    settings->runs = runs;
    settings->was_chosen = chose_topics_;
  }
  return kept;
}

Outcome Run::finish() && { return finish_unless({}).value_or(Outcome()); }

}  // namespace ldatrain::lda
