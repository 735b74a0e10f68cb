#pragma once

#include <cmath>
#include <cstdint>

#include "alias/random.hpp"
#include "alias/table.hpp"

/// Which random numbers make which draw, and how draws are shared among a table's sections.
namespace ldatrain::alias {

/// Each run of this many draws has a stream of its own, so that there can be any number of them.
inline constexpr std::uint32_t kRunDraws = std::uint32_t{1} << 16;

/// Draw `i` of the run whose stream is `run`.
LDATRAIN_HOST_DEVICE inline std::uint32_t draw_in_run(const Row* rows, std::uint32_t size,
                                                      Random run, std::uint32_t i) {
  if (size <= kMaxSmallTable) return draw_small(rows, size, run.bits(i));
  return draw_large(rows, size, run.bits(2 * i), run.bits((2 * i) + 1));
}

/// The default rows in a section of the sectioned samplers: 32 KB, a first-level cache.
inline constexpr std::uint32_t kSectionRows = 4096;

/// Throws Error unless `section_rows` is from 1 to kMaxSmallTable.
inline void check_section_rows(std::uint32_t section_rows) {
  if (section_rows == 0 || section_rows > kMaxSmallTable) {
    throw Error("a section must have 1 to 65536 rows");
  }
}

/// Up to this many coins are really tossed: one word of random bits for each lane of a warp.
inline constexpr std::uint32_t kTossedCoins = 1024;

/// The heads among those of `coins` coins that word `word` of a stream decides.
LDATRAIN_HOST_DEVICE inline std::uint32_t heads_in_word(Random random, std::uint32_t coins,
                                                        std::uint32_t word) {
  if (coins <= 32 * word) return 0;
  const std::uint32_t rest = coins - (32 * word);
  return count_ones(random.bits(word) >> (rest < 32 ? 32 - rest : 0));
}

/// Counts the heads among up to kTossedCoins coins, on one thread.
struct SerialTosser {
  LDATRAIN_HOST_DEVICE std::uint32_t operator()(Random random, std::uint32_t coins) const {
    std::uint32_t heads = 0;
    for (std::uint32_t w = 0; 32 * w < coins; ++w) heads += heads_in_word(random, coins, w);
    return heads;
  }
};

/// Binomial(coins, 1/2). It is exact up to kTossedCoins. Beyond, it is the normal approximation,
/// with those coins, smoothed and stretched, as the normal deviate.
template <class Tosser>
LDATRAIN_HOST_DEVICE std::uint64_t fair_binomial(std::uint64_t coins, Random random, Tosser toss) {
  if (coins <= kTossedCoins) return toss(random, static_cast<std::uint32_t>(coins));
  const float deviate =
      static_cast<float>(toss(random, kTossedCoins)) - 512.5F + unit_float(random.bits(32));
  // Smoothing adds 1/12 to the variance, and so will rounding. In 256ths of a coin:
  const float stretch = 256 * sqrtf((static_cast<float>(coins) - (1.0F / 3)) / (1024 + (1.0F / 3)));
  const std::int64_t heads = (static_cast<std::int64_t>((coins + 1) * 128) +
                              static_cast<std::int64_t>(deviate * stretch)) /
                             256;
  if (heads < 0) return 0;
  const auto found = static_cast<std::uint64_t>(heads);
  return found < coins ? found : coins;
}

/// Binomial(trials, part / whole), for part < whole. Each trial compares a uniform number with
/// that fraction, a binary digit at a time, and each digit settles half of the open trials.
template <class Tosser>
LDATRAIN_HOST_DEVICE std::uint64_t binomial(std::uint64_t trials, std::uint32_t part,
                                            std::uint32_t whole, Random random, Tosser toss) {
  std::uint64_t successes = 0;
  for (std::uint32_t digit = 0; trials > 0 && part > 0; ++digit) {
    const std::uint64_t settled = fair_binomial(trials, random.fork(digit), toss);
    trials -= settled;
    part *= 2;
    if (part >= whole) {
      part -= whole;
      successes += settled;
    }
  }
  return successes;
}

/// A run of a table's rows, and the run of the output that is drawn from them. Halving the whole
/// table again and again gives the sections (Sanders et al. 2018, algorithm R). A half's count
/// depends on its parent's stream alone, so whoever wants a section needs to ask nobody.
struct Stretch {
  std::uint32_t first_row;
  std::uint32_t rows;
  std::uint64_t first_draw;
  std::uint64_t draws;
  Random random;

  /// The rows of the first half: a power of two of sections, so that most splits are fair.
  LDATRAIN_HOST_DEVICE std::uint32_t front_rows(std::uint32_t section_rows) const {
    return section_rows << (63 - leading_zeros((rows - 1) / section_rows));
  }

  /// The first half of a stretch of more than one section.
  template <class Tosser>
  LDATRAIN_HOST_DEVICE Stretch front(std::uint32_t section_rows, Tosser toss) const {
    const std::uint32_t part = front_rows(section_rows);
    return {first_row, part, first_draw, binomial(draws, part, rows, random.fork(2), toss),
            random.fork(0)};
  }

  /// The half that follows `half`.
  LDATRAIN_HOST_DEVICE Stretch after(const Stretch& half) const {
    return {first_row + half.rows, rows - half.rows, first_draw + half.draws, draws - half.draws,
            random.fork(1)};
  }

  /// The section that holds `row`.
  template <class Tosser>
  LDATRAIN_HOST_DEVICE Stretch section_at(std::uint32_t row, std::uint32_t section_rows,
                                          Tosser toss) const {
    Stretch stretch = *this;
    while (stretch.rows > section_rows) {
      const Stretch half = stretch.front(section_rows, toss);
      stretch = row < half.first_row + half.rows ? half : stretch.after(half);
    }
    return stretch;
  }
};

}  // namespace ldatrain::alias
