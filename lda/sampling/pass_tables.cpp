#include "lda/sampling/pass_tables.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {

PassConstants::PassConstants(const Target& target, std::size_t used_words, std::uint64_t seed,
                             std::uint32_t iteration)
    : topics(static_cast<std::uint32_t>(target.priors.alpha.size())),
      beta(static_cast<float>(target.priors.beta)),
      beta_sum(target.priors.beta_sum(used_words)),
      alpha_sum(static_cast<float>(
          std::accumulate(target.priors.alpha.begin(), target.priors.alpha.end(), 0.0))),
      sharpness(static_cast<float>(target.sharpness)),
      word_stream(stream(seed, iteration, Purpose::kWordPass)),
      document_stream(stream(seed, iteration, Purpose::kDocumentPass)),
      smoothing_stream(stream(seed, iteration, Purpose::kSmoothingPool)),
      alpha_stream(stream(seed, iteration, Purpose::kAlphaPool)) {}

std::uint32_t pool_size(std::uint32_t topics) {
  return std::bit_ceil(std::max(16 * topics, 4096U));
}

void Pool::fill(std::span<const alias::Row> table, Random random) {
  const auto topics = static_cast<std::uint32_t>(table.size());
  const std::uint32_t size = pool_size(topics);
  draws_.resize(size + kOverlap);
  for (std::uint32_t i = 0; i < size; ++i) draws_[i] = pool_draw(table.data(), topics, random, i);
  std::copy_n(draws_.begin(), kOverlap, draws_.begin() + size);
}

void PassTables::prepare(const Target& target, std::span<const std::uint64_t> topic_totals,
                         std::size_t used_words, std::uint64_t seed, std::uint32_t iteration,
                         alias::cpu::Builder& builder, int threads) {
  static_cast<PassConstants&>(*this) = PassConstants(target, used_words, seed, iteration);
  const std::uint32_t padded = (topics + kPadding - 1) / kPadding * kPadding;
  inverse_mass.assign(padded, 0);
  alpha.assign(padded, 0);
  for (std::uint32_t k = 0; k < topics; ++k) {
    inverse_mass[k] = lda::inverse_mass(topic_totals[k], beta_sum, sharpness);
    alpha[k] = static_cast<float>(target.priors.alpha[k]);
  }
  boost.resize(sharpness == 0 ? 0 : kLastBoost + 1);
  for (std::uint32_t n = 0; n < boost.size(); ++n) boost[n] = boost_entry(n, sharpness);
  smoothing_mass = beta * sum_over_topics(inverse_mass.data(), topics);

  std::vector<alias::Row> smoothing_table(topics);
  std::vector<alias::Row> alpha_table(topics);
  builder.build<float>({inverse_mass.data(), topics}, smoothing_table);
  builder.build<float>({alpha.data(), topics}, alpha_table);
  corpus::parallel_for(2, threads, [&](std::size_t task, std::size_t) {
    task == 0 ? smoothing_pool.fill(smoothing_table, smoothing_stream)
              : alpha_pool.fill(alpha_table, alpha_stream);
  });
}

}  // namespace ldatrain::lda
