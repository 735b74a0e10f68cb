#include "lda/inference.hpp"

#include <algorithm>
#include <utility>

#include "lda/cuda/entry.hpp"

namespace ldatrain::lda {
namespace {

/// A document of n tokens, fewer than this, gets kShortDocument / n times the sweeps, up to a
/// limit.
constexpr std::uint64_t kShortDocument = 100;
constexpr std::uint64_t kMostExtraSweeps = 20;

/// The first part of the sweeps, 1 in this many, is left out of the average.
constexpr std::uint32_t kBurnInDivisor = 4;

class CpuCorpusInference final : public CorpusInference {
 public:
  CpuCorpusInference(const Model& model, const Corpus& corpus, InferenceOptions options,
                     int threads)
      : corpus_(corpus), inference_(model, options, threads) {}

  std::vector<TopicAmount> amounts(std::size_t document, std::size_t thread) override {
    return inference_.infer(corpus_.document(document), thread);
  }

 private:
  const Corpus& corpus_;
  Inference inference_;
};

}  // namespace

std::uint32_t sweeps_for(std::uint64_t tokens, const InferenceOptions& options) {
  if (tokens == 0) return 0;
  const std::uint64_t plain = std::clamp(options.iterations, 1U, kMostInferenceIterations);
  return static_cast<std::uint32_t>(
      std::clamp(plain * kShortDocument / tokens, plain, plain * kMostExtraSweeps));
}

InferencePlan plan_inference(std::span<const WordId> bag, const InferenceOptions& options) {
  Random random = stream(options.seed, 0, Purpose::kInference);
  for (const WordId word : bag) random = random.fork(word);
  const std::uint32_t sweeps = sweeps_for(bag.size(), options);
  return {random, sweeps, sweeps / kBurnInDivisor};
}

std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options, const DeviceOptions& device,
                                              int threads) {
  std::unique_ptr<CorpusInference> inference;
  try_gpu(device, threads, [&] { inference = cuda::infer_corpus(model, corpus, options, device); });
  if (!inference) inference = std::make_unique<CpuCorpusInference>(model, corpus, options, threads);
  return inference;
}

Inference::Inference(const Model& model, InferenceOptions options, int threads)
    : options_(options),
      rows_(model.word_topic, 0),
      tables_(std::make_unique<cpu::ConditionalTables>(
          model.priors, model.word_topic.topic_totals(model.topics()),
          model.word_topic.used_words())) {
  for (int t = 0; t < threads; ++t) {
    workers_.push_back({cpu::DocumentCounts(*tables_), std::vector<std::uint64_t>(model.topics())});
  }
}

std::vector<TopicAmount> Inference::infer(std::span<const WordId> words, std::size_t thread) {
  if (words.empty()) return {};
  std::vector<WordId> bag(words.begin(), words.end());
  std::ranges::sort(bag);
  const InferencePlan plan = plan_inference(bag, options_);
  Worker& worker = workers_[thread];
  std::vector<Topic> topics(bag.size());
  std::vector<TopicAmount> amounts;
  for (std::uint32_t sweep = 0; sweep < plan.sweeps; ++sweep) {
    const auto counted = sweep == 0 ? Counted::kNowhere : Counted::kInDocument;
    cpu::sweep_document(rows_, bag, topics, counted, plan.random.fork(sweep), worker.counts);
    if (sweep < plan.burn_in) continue;
    for (const Topic k : topics) {
      if (worker.sums[k]++ == 0) amounts.push_back({k, 0});
    }
  }
  worker.counts.clear();
  for (TopicAmount& amount : amounts) {
    amount.tokens = plan.mean(std::exchange(worker.sums[amount.topic], 0));
  }
  return amounts;
}

}  // namespace ldatrain::lda
