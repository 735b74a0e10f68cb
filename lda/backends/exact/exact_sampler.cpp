#include "lda/backends/exact/exact_sampler.hpp"

#include <algorithm>

#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

ExactSampler::ExactSampler(const Corpus& corpus, std::uint32_t topics, std::uint64_t seed,
                           std::span<const Token> start, std::span<const Anchor> anchors)
    : corpus_(corpus),
      topic_count_(topics),
      seed_(seed),
      used_words_(static_cast<double>(std::ranges::count_if(
          corpus::word_counts(corpus), [](std::uint64_t count) { return count > 0; }))),
      word_topic_(corpus.vocabulary.size() * topics),
      topic_totals_(topics) {
  topics_.reserve(corpus.tokens());
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const Random random = stream(seed, 0, Purpose::kStart).fork(d);
    std::uint32_t i = 0;
    for (const WordId word : corpus.document(d)) {
      const Topic k = topics_.emplace_back(start.empty() ? alias::below(random.bits(i++), topics)
                                                         : start[topics_.size()].topic);
      ++word_topic_[(std::size_t{word} * topics) + k];
      ++topic_totals_[k];
    }
  }
  for (const auto& [word, k, count] : anchors) {
    word_topic_[(std::size_t{word} * topics) + k] += static_cast<std::int32_t>(count);
    topic_totals_[k] += count;
  }
}

void ExactSampler::sweep(std::uint32_t iteration, const Priors& priors) {
  const double beta = priors.beta;
  std::vector<double> n_dk(topic_count_);
  std::vector<double> cumulative(topic_count_);
  for (std::size_t d = 0; d < corpus_.documents(); ++d) {
    const Random random = stream(seed_, iteration, Purpose::kSweep).fork(d);
    const std::span<const WordId> words = corpus_.document(d);
    const std::span<Topic> z = of_document(corpus_, topics_, d);
    std::ranges::fill(n_dk, 0);
    for (const Topic k : z) ++n_dk[k];

    for (std::uint32_t i = 0; i < words.size(); ++i) {
      std::int32_t* n_wk = &word_topic_[std::size_t{words[i]} * topic_count_];
      const auto count = [&](int change) {
        n_dk[z[i]] += change;
        n_wk[z[i]] += change;
        topic_totals_[z[i]] += change;
      };
      count(-1);
      double total = 0;
      for (std::uint32_t k = 0; k < topic_count_; ++k) {
        total += (n_dk[k] + priors.alpha[k]) * (n_wk[k] + beta) /
                 (topic_totals_[k] + (used_words_ * beta));
        cumulative[k] = total;
      }
      const double point = total * ((random.bits(i) + 0.5) * 0x1p-32);
      z[i] = static_cast<Topic>(std::ranges::upper_bound(cumulative, point) - cumulative.begin());
      count(+1);
    }
  }
}

State ExactSampler::state() const {
  State state{topics_, {}};
  WordTopicCounts& sparse = state.word_topic;
  for (std::size_t word = 0; word < corpus_.vocabulary.size(); ++word) {
    for (std::uint32_t k = 0; k < topic_count_; ++k) {
      const std::int32_t count = word_topic_[(word * topic_count_) + k];
      if (count == 0) continue;
      sparse.topics.push_back(static_cast<Topic>(k));
      sparse.counts.push_back(static_cast<std::uint32_t>(count));
    }
    sparse.offsets.push_back(sparse.topics.size());
  }
  return state;
}

void require_exact_memory(const Corpus& corpus, const TrainOptions& options, int /*threads*/) {
  corpus::require_memory((10 * corpus.tokens()) + (4 * corpus.vocabulary.size() * options.topics),
                         "the exact sampler", "set train.sampler to alias, or use fewer topics");
}

std::unique_ptr<Backend> make_exact_sampler(const Corpus& corpus, const TrainOptions& options,
                                            int /*threads*/, std::span<const Token> start) {
  logger().info("device: the CPU, on one thread, since the exact sampler is sequential");
  return std::make_unique<ExactSampler>(corpus, options.topics, options.seed, start,
                                        options.anchors);
}

}  // namespace ldatrain::lda
