#include "lda/inference.hpp"

#include <algorithm>
#include <utility>

namespace ldatrain::lda {
namespace {

/// A document of n tokens, fewer than this, gets kShortDocument / n times the sweeps, up to a
/// limit.
constexpr std::uint64_t kShortDocument = 100;
constexpr std::uint64_t kMostExtraSweeps = 20;

/// The first part of the sweeps, 1 in this many, is left out of the average.
constexpr std::uint64_t kBurnInDivisor = 4;

}  // namespace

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
  Random random = stream(options_.seed, 0, Purpose::kInference);
  for (const WordId word : bag) random = random.fork(word);

  const std::uint64_t plain = std::max(options_.iterations, 1U);
  const std::uint64_t sweeps =
      std::clamp(plain * kShortDocument / bag.size(), plain, plain * kMostExtraSweeps);
  const std::uint64_t burn_in = sweeps / kBurnInDivisor;
  Worker& worker = workers_[thread];
  std::vector<Topic> topics(bag.size());
  std::vector<TopicAmount> amounts;
  for (std::uint64_t sweep = 0; sweep < sweeps; ++sweep) {
    const auto counted = sweep == 0 ? cpu::Counted::kNowhere : cpu::Counted::kInDocument;
    cpu::sweep_document(rows_, bag, topics, counted, random.fork(sweep), worker.counts);
    if (sweep < burn_in) continue;
    for (const Topic k : topics) {
      if (worker.sums[k]++ == 0) amounts.push_back({k, 0});
    }
  }
  worker.counts.clear();
  for (TopicAmount& amount : amounts) {
    amount.tokens = static_cast<double>(std::exchange(worker.sums[amount.topic], 0)) /
                    static_cast<double>(sweeps - burn_in);
  }
  return amounts;
}

}  // namespace ldatrain::lda
