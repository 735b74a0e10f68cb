#include "lda/pass_tables.hpp"

#include <algorithm>
#include <bit>

#include "alias/cpu/build.hpp"
#include "lda/special.hpp"

namespace ldatrain::lda {
namespace {

/// About n^sharpness, as a product of the steps from each n to the next.
std::vector<float> boost_table(double sharpness) {
  if (sharpness == 0) return {};
  std::vector<float> boost(kLastBoost + 1, 1);
  double product = 1;
  for (std::uint32_t n = 2; n <= kLastBoost; ++n) {
    product *= ((2 * n) - 1 + sharpness) / ((2 * n) - 1 - sharpness);
    boost[n] = static_cast<float>(product);
  }
  return boost;
}

}  // namespace

void Pool::fill(std::span<const float> weights, Random random) {
  const auto topics = static_cast<std::uint32_t>(weights.size());
  std::vector<alias::Row> rows(topics);
  alias::cpu::Builder().build(weights, std::span(rows));
  const std::uint32_t size = std::bit_ceil(std::max(16 * topics, 4096U));
  draws_.resize(size + kOverlap);
  // Steps of the golden ratio: each position is uniform, and together they cover the table evenly.
  const std::uint32_t start = random.bits(0);
  for (std::uint32_t i = 0; i < size; ++i) {
    draws_[i] =
        static_cast<Topic>(alias::draw_small(rows.data(), topics, start + (i * Random::kStride)));
  }
  std::copy_n(draws_.begin(), kOverlap, draws_.begin() + size);
}

void PassTables::prepare(const Target& target, std::span<const std::uint64_t> topic_totals,
                         std::size_t used_words, std::uint64_t seed, std::uint32_t iteration) {
  const Priors& priors = target.priors;
  topics = static_cast<std::uint32_t>(priors.alpha.size());
  const std::uint32_t padded = (topics + kPadding - 1) / kPadding * kPadding;
  inverse_mass.assign(padded, 0);
  alpha.assign(padded, 0);
  beta = static_cast<float>(priors.beta);
  const auto beta_sum = static_cast<float>(priors.beta * static_cast<double>(used_words));
  double inverse_total = 0;
  double alpha_total = 0;
  for (std::uint32_t k = 0; k < topics; ++k) {
    inverse_mass[k] = lda::inverse_mass(topic_totals[k], beta_sum);
    if (target.sharpness != 0) {
      inverse_mass[k] = static_cast<float>(
          portable_exp((1 + (target.sharpness / 2)) * portable_log(inverse_mass[k])));
    }
    alpha[k] = static_cast<float>(priors.alpha[k]);
    inverse_total += inverse_mass[k];
    alpha_total += alpha[k];
  }
  boost = boost_table(target.sharpness);
  smoothing_mass = static_cast<float>(inverse_total * beta);
  alpha_sum = static_cast<float>(alpha_total);
  smoothing_pool.fill(std::span(inverse_mass).first(topics),
                      stream(seed, iteration, Purpose::kSmoothingPool));
  alpha_pool.fill(std::span(alpha).first(topics), stream(seed, iteration, Purpose::kAlphaPool));
  word_stream = stream(seed, iteration, Purpose::kWordPass);
  document_stream = stream(seed, iteration, Purpose::kDocumentPass);
}

}  // namespace ldatrain::lda
