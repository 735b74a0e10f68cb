#include "lda/eval/perplexity.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/base/special.hpp"

namespace ldatrain::lda {
namespace {

/// Documents' scores are summed as whole numbers of this many nats, so order cannot matter.
constexpr double kUnit = 0x1p-20;
constexpr std::uint64_t kTaskTokens = 4096;

/// p(w | d) = sum of theta_dk phi_kw, in time that grows with the word's topics and not with K.
/// Each thread has one.
class Predictor {
 public:
  explicit Predictor(const Model& model) : model_(model), beta_(model.summed_priors().beta) {
    const double beta_sum = beta_ * static_cast<double>(model.summed_counts().used_words());
    for (const std::uint64_t total : model.summed_counts().topic_totals(model.topics()))
      inverse_mass_.push_back(1 / (static_cast<double>(total) + beta_sum));
    use_alpha({});
  }

  /// That of a document with these features.
  void use_alpha(std::span<const Feature> features) {
    prior_weights_ = model_.priors.alpha;
    model_.priors.own.apply(features, prior_weights_);
    alpha_sum_ = std::accumulate(prior_weights_.begin(), prior_weights_.end(), 0.0);
    for (std::size_t k = 0; k < inverse_mass_.size(); ++k) prior_weights_[k] *= inverse_mass_[k];
    prior_sum_ = std::accumulate(prior_weights_.begin(), prior_weights_.end(), 0.0);
    weights_ = prior_weights_;
  }

  /// The log-probability of `words`, after `seen` tokens with these `amounts`.
  double score(std::span<const WordId> words, std::span<const TopicAmount> amounts,
               std::size_t seen) {
    double weight_sum = prior_sum_;
    for (const auto [k, tokens] : amounts) {
      weights_[k] += tokens * inverse_mass_[k];
      weight_sum += tokens * inverse_mass_[k];
    }
    const WordTopicCounts& counts = model_.summed_counts();
    double total = 0;
    for (const WordId word : words) {
      double mass = beta_ * weight_sum;
      for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
        mass += counts.counts[i] * weights_[counts.topics[i]];
      }
      total += portable_log(mass / (static_cast<double>(seen) + alpha_sum_));
    }
    for (const TopicAmount amount : amounts) weights_[amount.topic] = prior_weights_[amount.topic];
    return total;
  }

 private:
  const Model& model_;
  double beta_;
  double alpha_sum_ = 0;
  std::vector<double> inverse_mass_;
  std::vector<double> prior_weights_;  ///< alpha_k / (n_k + V beta)
  std::vector<double> weights_;        ///< The same, between documents.
  double prior_sum_ = 0;
};

/// The words of `document` that the model has seen, in an order that its bag alone decides.
std::vector<WordId> shuffled(std::span<const WordId> document, const WordTopicCounts& counts,
                             const InferenceOptions& options) {
  std::vector<WordId> words(document.begin(), document.end());
  std::erase_if(words, [&](WordId w) { return counts.offsets[w] == counts.offsets[w + 1]; });
  std::ranges::sort(words);
  const Random random = plan_inference(words, options).random;
  for (std::uint32_t i = 1; i < words.size(); ++i) {
    std::swap(words[i], words[alias::below(random.bits(i), i + 1)]);
  }
  return words;
}

}  // namespace

std::optional<double> held_out_perplexity(const Model& model, const Corpus& corpus, int threads,
                                          InferenceOptions options,
                                          const DocumentFeatures& features) {
  Inference inference(model, options, threads);
  std::vector predictors(threads, Predictor(model));
  std::atomic<std::int64_t> units = 0;
  std::atomic<std::uint64_t> predicted = 0;
  const std::vector<Range> tasks = split_by_work(corpus.offsets, kTaskTokens, 1);
  corpus::parallel_for(tasks.size(), threads, [&](std::size_t task, std::size_t thread) {
    for (std::size_t d = tasks[task].begin; d < tasks[task].end; ++d) {
      const std::vector<WordId> words =
          shuffled(corpus.document(d), model.summed_counts(), options);
      if (words.size() < 2) continue;
      const std::size_t seen = (words.size() + 1) / 2;
      const auto amounts = inference.infer(std::span(words).first(seen), features.of(d), thread);
      if (!features.empty()) predictors[thread].use_alpha(features.of(d));
      const double score = predictors[thread].score(std::span(words).subspan(seen), amounts, seen);
      units += std::llround(score / kUnit);
      predicted += words.size() - seen;
    }
  });
  const auto all_units = static_cast<std::int64_t>(corpus.team->total(units.load()));
  const std::uint64_t tokens = corpus.team->total(predicted);
  if (tokens == 0) return std::nullopt;
  return portable_exp(-static_cast<double>(all_units) * kUnit / static_cast<double>(tokens));
}

}  // namespace ldatrain::lda
