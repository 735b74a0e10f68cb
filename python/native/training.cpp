#include "python/native/training.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <exception>
#include <utility>

#include "lda/backends/samplers.hpp"
#include "lda/fit/checkpoints.hpp"
#include "lda/io/folder_lock.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::python {
namespace {

/// The settings that only shape a first fit are dropped, since the estimator still has them.
std::shared_ptr<const lda::Dataset> update_of(lda::Study earlier, const Input& input,
                                              lda::Config& config) {
  const lda::Model& model = earlier.model;
  config.train.topics = static_cast<std::uint32_t>(model.topics());
  config.chooses_topics = false;
  config.compared_topics.clear();
  config.runs = 1;
  config.seeds.clear();
  config.initial_state.clear();
  const std::vector<std::string> words = model.vocabulary;
  return lda::make_study_update(config, std::move(earlier), [&](lda::Config reading) {
    if (input.is_tokenized) reading.rules.tokenizer = corpus::TokenizerKind::kWhitespace;
    corpus::TrainingCorpus loaded = read_for_training(input, reading);
    if (input.counts && input.counts->words.empty() &&
        loaded.corpus.vocabulary.size() == words.size())
      loaded.corpus.vocabulary = words;
    return loaded;
  });
}

std::shared_ptr<const lda::Dataset> dataset_of(FitRequest& request) {
  lda::Config& config = request.config;
  if (const lda::Study* earlier = request.earlier) {
    return update_of({.model = earlier->model,
                      .settings = earlier->settings,
                      .waiting_words = earlier->waiting_words},
                     request.input, config);
  }
  if (!config.update.empty())
    return update_of(lda::load_record(config.update), request.input, config);
  lda::require_one_start(config);
  return lda::make_dataset(config, read_for_training(request.input, config));
}

/// Passes a fit's progress to Python, and turns what Python raises into a stop.
class Relay {
 public:
  explicit Relay(const nb::object& listener) : listener_(listener) {}

  lda::Observer observer() {
    return {.before_training =
                [this](const lda::Trainer& trainer) {
                  call([&] { listener_.attr("start")(trainer.iterations()); });
                },
            .after_iteration =
                [this](const lda::Trainer& trainer, const lda::IterationReport& report) {
                  call([&] {
                    was_asked_ = nb::cast<bool>(listener_.attr("step")(
                        nb::make_tuple(report.iteration, report.seconds, report.log_likelihood,
                                       report.perplexity),
                        trainer.iterations(), std::string(lda::name_of(report.phase))));
                  });
                },
            .should_stop =
                [this] {
                  catch_raised([&] { interrupts_.check(); });
                  return was_asked_ || raised_;
                },
            .keeps_stopped = [this] { return !raised_; }};
  }

  void raise() const {
    if (raised_) std::rethrow_exception(raised_);
  }

 private:
  template <class Work>
  void catch_raised(const Work& work) {
    try {
      if (!raised_) work();
    } catch (const nb::python_error&) {
      raised_ = std::current_exception();
    }
  }

  template <class Work>
  void call(const Work& work) {
    const nb::gil_scoped_acquire gil;
    catch_raised(work);
  }

  const nb::object& listener_;
  Interrupts interrupts_;
  bool was_asked_ = false;
  std::exception_ptr raised_;
};

}  // namespace

lda::FitResult fit(FitRequest request, const nb::object& listener) {
  lda::Config& config = request.config;
  const InUse in_use(config.simd);
  Relay relay(listener);
  const WithoutGil scope;
  lda::check_device(config.train);
  std::optional<lda::FolderLock> lock;
  std::optional<lda::Checkpoints> checkpoints;
  if (!request.checkpoints.empty()) {
    config.output.dir = request.checkpoints;
    lock.emplace(config.output.dir, lda::FolderUse::kResults);
    for (const lda::Config& one : lda::configs_of_models(config))
      std::filesystem::create_directories(one.output.dir);
    checkpoints.emplace(config, request.resume);
  }
  const std::shared_ptr<const lda::Dataset> data = dataset_of(request);
  // No file can give these documents again.
  if (request.input.table || request.input.counts) config.source.paths.clear();
  lda::FitResult result =
      lda::fit(data, {config, checkpoints ? &*checkpoints : nullptr}, relay.observer());
  relay.raise();
  if (checkpoints && !result.was_stopped) checkpoints->commit();
  return result;
}

}  // namespace ldatrain::python
