#include "lda/trainer.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <memory>

#include "corpus/error.hpp"
#include "corpus/memory.hpp"
#include "lda/cpu/backend.hpp"
#include "lda/cuda/entry.hpp"
#include "lda/exact_sampler.hpp"
#include "lda/likelihood.hpp"
#include "lda/schedule.hpp"
#include "lda/threads.hpp"

namespace ldatrain::lda {
namespace {

using Clock = std::chrono::steady_clock;

void check_job(const Corpus& corpus, const TrainOptions& options, int threads) {
  if (options.topics < 1 || options.topics > kMaxTopics || options.iterations < 1 ||
      !is_prior(options.alpha.value_or(0)) || !is_prior(options.beta)) {
    throw corpus::InputError(fmt::format(
        "training needs 1 to {} topics, at least one iteration, and priors from {} to {}",
        kMaxTopics, kMinPrior, kMaxPrior));
  }
  if (corpus.tokens() == 0) throw corpus::InputError("the corpus has no tokens to train on");
  if (options.alias_build == alias::Method::kVose) {
    throw corpus::InputError("training builds its tables with PSA or PSA+");
  }
  check_device(options);
  require_countable(corpus);

  const std::uint64_t words = corpus.vocabulary.size();
  const std::uint64_t topics = options.topics;
  if (options.sampler == Sampler::kExact) {
    corpus::require_memory((10 * corpus.tokens()) + (4 * words * topics), "the exact sampler",
                           "set train.sampler to alias, or use fewer topics");
  } else {
    corpus::require_memory((20 * corpus.tokens()) + (200 * words) + (350 * topics * threads),
                           "training", "use fewer documents, or a larger machine");
  }
}

std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      int threads) {
  if (options.sampler == Sampler::kExact) {
    spdlog::info("device: the CPU, on one thread, since the exact sampler is sequential");
    return std::make_unique<ExactSampler>(corpus, options.topics, options.seed);
  }
  std::unique_ptr<Backend> backend;
  try_gpu(options.device, threads, [&] { backend = cuda::make_backend(corpus, options); });
  return backend ? std::move(backend) : cpu::make_backend(corpus, options, threads);
}

}  // namespace

void check_device(const TrainOptions& options) {
  if (options.device.kind == Device::kCuda && options.sampler == Sampler::kExact) {
    throw corpus::InputError(
        "train.device is cuda, but the exact sampler is sequential; use the CPU, or the alias "
        "sampler");
  }
  require_device(options.device);
}

TrainOptions resolve(TrainOptions options) {
  options.alpha = options.alpha.value_or(std::min(0.1, 50.0 / std::max(options.topics, 1U)));
  options.warmup = warmup_length(options);
  return options;
}

TrainResult train(const Corpus& corpus, TrainOptions options,
                  const std::function<void(const IterationReport&)>& observer) {
  options = resolve(options);
  const int threads = resolve_threads(options.threads);
  check_job(corpus, options, threads);

  Clock::duration spent{};
  Clock::time_point resumed = Clock::now();
  const Schedule schedule(corpus, options);
  const std::unique_ptr<Backend> backend = make_backend(corpus, options, threads);
  Priors priors{std::vector(options.topics, options.alpha.value_or(0)), options.beta};
  for (std::uint32_t iteration = 1; iteration <= options.iterations; ++iteration) {
    if (schedule.is_finishing(iteration)) {
      backend->sweep(iteration, priors);
    } else {
      backend->iterate(iteration, schedule.target(iteration, priors));
    }
    std::optional<Histograms> counted;
    if (schedule.learns_priors(iteration))
      learn_priors(counted.emplace(backend->histograms()), priors);
    // Waiting inside the scoring would take a GPU's work out of the training's seconds.
    if (observer && schedule.is_scored(iteration)) backend->wait();
    spent += Clock::now() - resumed;

    if (observer) {
      IterationReport report{iteration, std::chrono::duration<double>(spent).count(), {}};
      if (schedule.is_scored(iteration)) {
        report.log_likelihood =
            log_likelihood_per_token(counted ? *counted : backend->histograms(), priors);
      }
      observer(report);
    }
    resumed = Clock::now();
  }
  return {std::move(priors), backend->state()};
}

}  // namespace ldatrain::lda
