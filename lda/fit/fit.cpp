#include "lda/fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "lda/backends/placement.hpp"
#include "lda/base/threads.hpp"
#include "lda/fit/checkpoints.hpp"
#include "lda/fit/run.hpp"
#include "lda/fit/topic_search.hpp"

namespace ldatrain::lda {
namespace {

class Fitter {
 public:
  Fitter(const std::shared_ptr<const Dataset>& data, Plan plan, const Observer& observer)
      : data_(data), plan_(std::move(plan)), observer_(observer) {}

  FitResult fit_one() && {
    Config& config = plan_.config;
    if (config.chooses_topics &&
        !take_rows(choose_topic_count(config, *data_, observer_.should_stop)))
      return std::move(result_);
    if (observer_.before_fitting)
      observer_.before_fitting(std::vector{data_->topics().value_or(config.train.topics)});
    result_.outcome = train(config, 0);
    if (result_.outcome && !result_.comparison.empty())
      adopt_chosen(result_.comparison, result_.outcome->study);
    return std::move(result_);
  }

  FitResult fit_list() && {
    const Config& config = plan_.config;
    if (observer_.before_fitting) observer_.before_fitting(config.compared_topics);
    if (!take_rows(search_topic_counts(config, *data_, observer_.should_stop)))
      return std::move(result_);
    const std::vector<ComparisonRow> scored = std::exchange(result_.comparison, {});
    Sampler sampler = config.train.sampler;
    for (Config& one : configs_of_models(config)) {
      const std::size_t i = result_.comparison.size();
      one.train.sampler = sampler;
      std::optional<Outcome> outcome = train(one, i);
      if (result_.was_stopped) return stopped_list(i, std::move(outcome));
      if (!outcome) break;
      // If it resumed a run of the alias sampler, the models that it is compared with use that too.
      if (sampler == Sampler::kAuto && outcome->study.model.mean.samples == 0)
        sampler = Sampler::kAlias;
      add_row(outcome->study, scored.empty() ? ComparisonRow() : scored[i]);
      if (observer_.take_model) {
        observer_.take_model(*outcome);
      } else if (const bool is_suggested = result_.comparison.back().is_suggested;
                 is_suggested || i == 0) {
        if (is_suggested) mark_chosen(outcome->study);
        result_.outcome = std::move(outcome);
      }
    }
    return std::move(result_);
  }

 private:
  bool take_rows(std::optional<std::vector<ComparisonRow>> rows) {
    result_.was_stopped = !rows;
    if (rows) result_.comparison = *std::move(rows);
    return !result_.was_stopped;
  }

  static void mark_chosen(Study& study) {
    if (study.settings) study.settings->was_chosen = true;
  }

  void add_row(const Study& study, const ComparisonRow& scored) {
    ComparisonRow& row = result_.comparison.emplace_back(
        comparison_row(study, resolve_threads(plan_.config.train.threads)));
    if (!row.stability) row.stability = scored.stability;
    row.fit = scored.fit;
    row.score = scored.score;
    row.is_suggested = scored.is_suggested;
    row.smoothed_score = scored.smoothed_score;
    row.score_error = scored.score_error;
    row.is_in_range = scored.is_in_range;
  }

  /// The models that are done will not be written, so they need their checkpoints.
  FitResult stopped_list(std::size_t done, std::optional<Outcome> kept) {
    for (std::size_t i = 0; plan_.checkpoints != nullptr && i < done; ++i)
      plan_.checkpoints->of(i).commit();
    if (!kept || observer_.take_model) result_.outcome.reset();
    if (kept && !result_.outcome && !observer_.take_model) result_.outcome = std::move(kept);
    return std::move(result_);
  }

  bool stops() const {
    const bool own = observer_.should_stop && observer_.should_stop();
    return data_->corpus().team->total(own ? 1 : 0) > 0;
  }

  /// False if it was stopped. After the last iteration of all, it can no longer be.
  bool train_seed(Run& run) const {
    if (observer_.before_training) observer_.before_training(run.trainer());
    bool is_stopped = false;
    while (!is_stopped && !run.trainer().is_done()) {
      const IterationReport report = run.step();
      if (observer_.after_iteration) observer_.after_iteration(run.trainer(), report);
      is_stopped = stops();
    }
    if (observer_.after_training) observer_.after_training();
    return !is_stopped || run.is_done();
  }

  std::optional<Outcome> train(const Config& config, std::size_t model) {
    Run run({config, nullptr, std::exchange(plan_.start, {}), plan_.lists_documents}, data_,
            plan_.checkpoints != nullptr ? &plan_.checkpoints->of(model) : nullptr);
    const auto keeps = [&] { return observer_.keeps_stopped && observer_.keeps_stopped(); };
    try {
      while (!result_.was_stopped && !run.is_done()) {
        run.next_seed();
        result_.was_stopped = !train_seed(run);
      }
      if (result_.was_stopped) result_.checkpoint = run.save();
      if (result_.was_stopped && !keeps()) return std::nullopt;
      std::optional<Outcome> outcome = run.finish_unless([&] { return stops() && !keeps(); });
      if (!outcome) result_.was_stopped = true;
      return outcome;
    } catch (const GpuFailure& failure) {
      const std::optional<std::uint32_t> iteration = run.save();
      if (!iteration) throw;
      throw DeviceError(fmt::format(
          "{}; there is a checkpoint of iteration {}, and the same command with --resume goes on "
          "from there, also with train.device=cpu",
          failure.what(), *iteration));
    }
  }

  const std::shared_ptr<const Dataset>& data_;
  Plan plan_;
  const Observer& observer_;
  FitResult result_;
};

}  // namespace

FitResult fit(const std::shared_ptr<const Dataset>& data, Plan plan, const Observer& observer) {
  require_one_start(plan.config);
  adopt_labels(*data, plan.config);
  const bool is_list = !plan.config.compared_topics.empty();
  Fitter fitter(data, std::move(plan), observer);
  return is_list ? std::move(fitter).fit_list() : std::move(fitter).fit_one();
}

}  // namespace ldatrain::lda
