#include "lda/mallet/left_to_right.hpp"

#include <cmath>
#include <numeric>

#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::mallet {
namespace {

/// One guess at the topics of the words so far.
struct Particle {
  std::vector<double> weights;  ///< n_dk + alpha_k
  std::vector<lda::Topic> topics;

  /// Draws the topic of token `i`, which `weights` must not count. Returns the conditional's sum.
  double draw(std::size_t i, const std::vector<double>& row, std::uint32_t bits) {
    const double total = std::inner_product(row.begin(), row.end(), weights.begin(), 0.0);
    double left = total * alias::unit_float(bits);
    lda::Topic k = 0;
    for (; k + 1U < row.size(); ++k) {
      left -= row[k] * weights[k];
      if (left < 0) break;
    }
    topics[i] = k;
    ++weights[k];
    return total;
  }
};

}  // namespace

LeftToRight::LeftToRight(const lda::Model& model, LeftToRightOptions options)
    : model_(model), options_(options), beta_(model.summed_priors().beta) {
  const double beta_sum = beta_ * static_cast<double>(model.vocabulary.size());
  for (const std::uint64_t total : model.summed_counts().topic_totals(model.topics()))
    inverse_mass_.push_back(1 / (static_cast<double>(total) + beta_sum));
}

void LeftToRight::fill_row(lda::WordId word, std::vector<double>& row) const {
  for (std::size_t k = 0; k < row.size(); ++k) row[k] = beta_ * inverse_mass_[k];
  const lda::CountRow counts = model_.summed_counts().row(word);
  for (std::size_t i = 0; i < counts.topics.size(); ++i)
    row[counts.topics[i]] += counts.counts[i] * inverse_mass_[counts.topics[i]];
}

std::vector<double> LeftToRight::log_probabilities(std::span<const lda::WordId> words,
                                                   std::uint64_t document) const {
  const std::vector<double>& alpha = model_.priors.alpha;
  const double alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
  std::vector<Particle> particles(options_.particles,
                                  {alpha, std::vector<lda::Topic>(words.size())});
  std::vector<double> row(alpha.size());
  std::vector<double> result(words.size());
  for (std::size_t end = 0; end < words.size(); ++end) {
    const alias::Random random =
        lda::stream(options_.seed, 0, lda::Purpose::kInference).fork(document).fork(end);
    double sum = 0;
    for (std::size_t i = options_.resamples ? 0 : end; i <= end; ++i) {
      fill_row(words[i], row);
      const alias::Random own = random.fork(i);
      sum = 0;
      for (std::uint32_t p = 0; p < options_.particles; ++p) {
        if (i < end) --particles[p].weights[particles[p].topics[i]];
        sum += particles[p].draw(i, row, own.bits(p));
      }
    }
    result[end] = std::log(sum / options_.particles / (alpha_sum + static_cast<double>(end)));
  }
  return result;
}

}  // namespace ldatrain::mallet
