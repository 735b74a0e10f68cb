#include "lda/cpu/conditional.hpp"

#include <algorithm>
#include <array>

#include "alias/cpu/build.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/cpu/conditional.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::uint32_t kBlock = WordRows::kBlock;
using PartSums = std::array<float, kBlock>;

/// Weighs each entry of `row`, less one token of topic `own`. Entry i goes to part i mod kBlock.
HWY_INLINE PartSums weigh(WordRows::View row, std::int32_t own, const float* coefficients,
                          float* weights) {
  const hn::CappedTag<float, kBlock> df;
  const hn::RebindToSigned<decltype(df)> di;
  const hn::Rebind<Topic, decltype(df)> dt;
  const auto* counts = reinterpret_cast<const std::int32_t*>(row.counts);
  PartSums sums;  // NOLINT: the stores fill it
  for (std::size_t part = 0; part < kBlock; part += hn::Lanes(df)) {
    auto sum = hn::Zero(df);
    for (std::size_t block = 0; block < row.size; block += kBlock) {
      const std::size_t i = block + part;
      const auto topics = hn::PromoteTo(di, hn::LoadU(dt, row.topics + i));
      const auto less_own = hn::VecFromMask(di, hn::Eq(topics, hn::Set(di, own)));
      const auto count = hn::Max(hn::Add(hn::LoadU(di, counts + i), less_own), hn::Zero(di));
      const auto weight =
          hn::Mul(hn::ConvertTo(df, count), hn::GatherIndex(df, coefficients, topics));
      sum = hn::Add(sum, weight);
      hn::StoreU(sum, df, weights + i);
    }
    hn::StoreU(sum, df, &sums[part]);
  }
  return sums;
}

/// The entry of `row` at `point`, given the running sums of the parts and within each part.
HWY_INLINE Topic pick(WordRows::View row, const PartSums& ends, const float* running, float point) {
  std::uint32_t part = 0;
  for (std::uint32_t p = 0; p + 1 < kBlock; ++p) part += ends[p] <= point ? 1 : 0;
  const float before = part == 0 ? 0 : ends[part - 1];
  const std::uint32_t last = ((row.size - 1) / kBlock * kBlock) + part;
  const float rest = place_in_part(point, before, running[last]);
  std::uint32_t entry = part;
  for (std::uint32_t i = part; i < last; i += kBlock) entry += running[i] <= rest ? kBlock : 0;
  return row.topics[entry];
}

void sweep(const WordRows& rows, std::span<const WordId> words, std::span<Topic> topics,
           Counted counted, Random random, DocumentCounts& document) {
  constexpr std::size_t kAhead = 3;
  for (std::uint32_t i = 0; i < words.size(); ++i) {
    const WordRows::View coming = rows.row(words[std::min(i + kAhead, words.size() - 1)]);
    __builtin_prefetch(coming.topics);
    __builtin_prefetch(coming.counts);

    if (counted != Counted::kNowhere) document.remove(topics[i]);
    const WordRows::View row = rows.row(words[i]);
    PartSums ends = weigh(row, counted == Counted::kInDocumentAndRows ? topics[i] : -1,
                          document.coefficients(), document.row_weights());
    for (std::uint32_t p = 1; p < kBlock; ++p) ends[p] += ends[p - 1];
    const float point = document.live().draw_point(random.bits(i), ends.back());
    topics[i] = falls_in_row(point, ends.back()) ? pick(row, ends, document.row_weights(), point)
                                                 : document.live().draw_smoothing(random.fork(i));
    document.add(topics[i]);
  }
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(sweep);

void sweep_document(const WordRows& rows, std::span<const WordId> words, std::span<Topic> topics,
                    Counted counted, Random random, DocumentCounts& document) {
  HWY_DYNAMIC_DISPATCH(sweep)(rows, words, topics, counted, random, document);
}

ConditionalTables::ConditionalTables(const Priors& priors,
                                     std::span<const std::uint64_t> topic_totals,
                                     std::size_t used_words)
    : beta(static_cast<float>(priors.beta)),
      alpha(priors.alpha.begin(), priors.alpha.end()),
      prior_table(alpha.size()) {
  std::vector<float> weights;
  for (std::size_t k = 0; k < alpha.size(); ++k) {
    inverse_mass.push_back(lda::inverse_mass(topic_totals[k], priors.beta_sum(used_words)));
    weights.push_back(alpha[k] * inverse_mass[k]);
  }
  prior_mass = sum_over_topics(weights.data(), static_cast<std::uint32_t>(weights.size()));
  alias::cpu::Builder().build(std::span<const float>(weights), std::span(prior_table));
}

DocumentCounts::DocumentCounts(const ConditionalTables& tables)
    : counts_(tables.alpha.size()),
      listed_(counts_.size()),
      seen_(counts_.size()),
      coefficients_(counts_.size()),
      row_weights_(counts_.size() + WordRows::kBlock),
      live_(tables.view(), {counts_.data(), listed_.data(), seen_.data()}) {
  for (std::uint32_t k = 0; k < counts_.size(); ++k) coefficients_[k] = live_.coefficient(k);
}

}  // namespace ldatrain::lda::cpu
#endif
