#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "alias/table.hpp"
#include "lda/sampling/sampler_math.hpp"

/// A token's full conditional, with live document counts and frozen word counts, for any device.
///
/// (n_wk + beta)(n_dk + alpha_k) r(k) is taken in three terms (after Yao, Mimno and McCallum
/// 2009), so a draw costs the topics of its word, not K:
///     n_wk (n_dk + alpha_k) r(k)  +  beta n_dk r(k)  +  beta alpha_k r(k)
namespace ldatrain::lda {

/// The first term is summed over a word's topics, in rising order, in this many interleaved parts.
inline constexpr std::uint32_t kRowParts = 8;

/// Which counts include the tokens that are about to be drawn.
enum class Counted : std::uint8_t { kNowhere, kInDocument, kInDocumentAndRows };

/// What the conditionals of all documents share.
struct ConditionalView {
  std::uint32_t topics;
  float beta;
  float prior_mass;  ///< The sum of alpha_k r(k).
  const float* alpha;
  const float* inverse_mass;
  const alias::Row* prior_table;  ///< Of alpha_k r(k). Null for a document's own alpha.

  /// (n_dk + alpha_k) r(k)
  LDATRAIN_HOST_DEVICE float coefficient(std::uint32_t k, std::uint32_t count) const {
    return topic_weight(as_float(count), alpha[k], inverse_mass[k]);
  }
};

/// Memory for one document at a time, by topic. Between documents the first two are all zero.
struct DocumentMemory {
  std::uint32_t* counts;
  std::uint8_t* listed;
  std::uint16_t* seen;  ///< Every topic that the document has had, in order of arrival.
};

/// The live counts of the document at hand.
class LiveCounts {
 public:
  LDATRAIN_HOST_DEVICE LiveCounts(const ConditionalView& view, DocumentMemory memory)
      : view_(view), memory_(memory) {}

  LDATRAIN_HOST_DEVICE float coefficient(std::uint32_t k) const {
    return view_.coefficient(k, memory_.counts[k]);
  }

  /// Gives the next document an alpha of its own.
  LDATRAIN_HOST_DEVICE void use_alpha(const float* alpha) {
    view_.alpha = alpha;
    view_.prior_table = nullptr;
    view_.prior_mass = 0;
    for (std::uint32_t k = 0; k < view_.topics; ++k)
      view_.prior_mass += alpha[k] * view_.inverse_mass[k];
  }

  LDATRAIN_HOST_DEVICE void add(std::uint16_t k) {
    if (memory_.listed[k] == 0) {
      memory_.listed[k] = 1;
      memory_.seen[seen_++] = k;
    }
    ++memory_.counts[k];
    mass_ += view_.inverse_mass[k];
  }

  /// add() for each, with no branch to mispredict. For that, `seen` needs a spare place. Returns
  /// the topics that the document has had.
  std::span<const std::uint16_t> add_all(std::span<const std::uint16_t> topics) {
    const DocumentMemory memory = memory_;  // copies, which the stores below cannot touch
    const float* inverse_mass = view_.inverse_mass;
    std::uint32_t seen = seen_;
    float mass = mass_;
    for (const std::uint16_t k : topics) {
      memory.seen[seen] = k;
      seen += 1 - std::exchange(memory.listed[k], 1);
      ++memory.counts[k];
      mass += inverse_mass[k];
    }
    seen_ = seen;
    mass_ = mass;
    return {memory.seen, seen};
  }

  LDATRAIN_HOST_DEVICE void remove(std::uint16_t k) {
    --memory_.counts[k];
    mass_ -= view_.inverse_mass[k];
  }

  /// Ends the document. `visit(k, count)` sees each topic that it has had, once that is cleared.
  template <class Visit>
  LDATRAIN_HOST_DEVICE void clear(const Visit& visit) {
    for (std::uint32_t i = 0; i < seen_; ++i) {
      const std::uint16_t k = memory_.seen[i];
      const std::uint32_t count = memory_.counts[k];
      memory_.counts[k] = 0;
      memory_.listed[k] = 0;
      visit(k, count);
    }
    seen_ = 0;
    mass_ = 0;
  }

  /// Where in the three terms a draw falls. Below `row_mass`, it is in the first term.
  LDATRAIN_HOST_DEVICE float draw_point(std::uint32_t bits, float row_mass) const {
    return alias::unit_float(bits) * (row_mass + (view_.beta * (mass_ + view_.prior_mass)));
  }

  /// A draw from the second and third terms.
  LDATRAIN_HOST_DEVICE std::uint16_t draw_smoothing(Random random) const {
    float point = alias::unit_float(random.bits(0)) * (mass_ + view_.prior_mass);
    const std::uint32_t candidates = point < mass_ ? seen_ : 0;
    for (std::uint32_t i = 0; i < candidates; ++i) {
      const std::uint16_t k = memory_.seen[i];
      point -= as_float(memory_.counts[k]) * view_.inverse_mass[k];
      if (point < 0) return k;
    }
    if (view_.prior_table != nullptr) {
      return static_cast<std::uint16_t>(
          alias::draw_small(view_.prior_table, view_.topics, random.bits(1)));
    }
    // One document makes too few of these draws to pay for a table.
    point = alias::unit_float(random.bits(1)) * view_.prior_mass;
    std::uint32_t k = 0;
    for (; k + 1 < view_.topics; ++k) {
      point -= view_.alpha[k] * view_.inverse_mass[k];
      if (point < 0) break;
    }
    return static_cast<std::uint16_t>(k);
  }

 private:
  ConditionalView view_;
  DocumentMemory memory_;
  std::uint32_t seen_ = 0;
  float mass_ = 0;  ///< The sum of n_dk r(k).
};

LDATRAIN_HOST_DEVICE inline bool falls_in_row(float point, float row_mass) {
  return point < row_mass && row_mass > 0;
}

/// A point's place within its part. Rounding may put it at the very end; the last entry with
/// weight then takes it.
LDATRAIN_HOST_DEVICE inline float place_in_part(float point, float before, float part_mass) {
  const float end = part_mass * 0x1.fffffep-1F;
  return point - before < end ? point - before : end;
}

}  // namespace ldatrain::lda
