#include "lda/effects/saddlepoint.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace ldatrain::lda {
namespace {

/// The pool is taken as a mixture of these, one for each bin of its histogram.
struct PoolPart {
  double log_chance;
  double mean;
  double variance;
};

std::vector<PoolPart> bin_pool(std::span<const double> values, std::span<const double> chances) {
  constexpr std::size_t kBins = 48;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (chances[i] == 0) continue;
    least = std::min(least, values[i]);
    most = std::max(most, values[i]);
  }
  if (most <= least) return {};
  const double width = (most - least) / (kBins - 1);
  struct Sums {
    double chance, first, second;
  };
  std::array<Sums, kBins> bins{};
  double total = 0;
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (chances[i] == 0) continue;
    const double value = values[i] - least;
    Sums& bin = bins[static_cast<std::size_t>(value / width)];
    bin.chance += chances[i];
    bin.first += chances[i] * value;
    bin.second += chances[i] * value * value;
    total += chances[i];
    sum += chances[i] * value;
  }
  std::vector<PoolPart> parts;
  for (const Sums& bin : bins) {
    if (bin.chance == 0) continue;
    const double mean = bin.first / bin.chance;
    // With a least variance, every sum is possible, and has a saddlepoint.
    parts.push_back({std::log(bin.chance / total), mean - (sum / total),
                     std::max((bin.second / bin.chance) - (mean * mean), width * width / 400)});
  }
  return parts;
}

/// The sum's cumulant generating function at one place, and its first two derivatives.
struct Cumulants {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

Cumulants cumulants_at(double t, std::span<const WeightBin> weights,
                       std::span<const PoolPart> pool) {
  Cumulants all;
  for (const auto [count, weight] : weights) {
    const double s = t * weight;
    const auto exponent = [&](const PoolPart& part) {
      return part.log_chance + (s * (part.mean + (s * part.variance / 2)));
    };
    double top = -HUGE_VAL;
    for (const PoolPart& part : pool) top = std::max(top, exponent(part));
    double total = 0;
    double first = 0;
    double second = 0;
    for (const PoolPart& part : pool) {
      const double chance = std::exp(exponent(part) - top);
      const double mean = part.mean + (s * part.variance);
      total += chance;
      first += chance * mean;
      second += chance * ((mean * mean) + part.variance);
    }
    first /= total;
    all.value += count * (top + std::log(total));
    all.slope += count * weight * first;
    all.curvature += count * weight * weight * ((second / total) - (first * first));
  }
  return all;
}

double normal_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

/// The probability of a sum beyond `x`, on the side of its sign. `variance` is the sum's.
double tail_beyond(double x, double variance, std::span<const WeightBin> weights,
                   std::span<const PoolPart> pool) {
  constexpr int kMostSteps = 60;
  const double sign = std::copysign(1.0, x);
  double low = 0;
  double high = HUGE_VAL;
  double t = std::abs(x) / variance;
  Cumulants at = cumulants_at(sign * t, weights, pool);
  // Newton's method, which halves the bracket where a step would leave it.
  for (int step = 0; step < kMostSteps; ++step) {
    const double miss = sign * (x - at.slope);
    if (miss * miss < 1e-8 * at.curvature) break;
    (miss > 0 ? low : high) = t;
    const double next = std::min(t + (miss / at.curvature), 8 * t);
    t = next > low && next < high ? next : (low + std::min(high, 8 * t)) / 2;
    at = cumulants_at(sign * t, weights, pool);
  }
  const double r = std::sqrt(std::max(2 * ((t * std::abs(x)) - at.value), 1e-12));
  const double v = t * std::sqrt(std::max(at.curvature, 1e-300));
  // The second is Chernoff's bound.
  return std::min(normal_tail(r + (std::log(v / r) / r)), std::exp(-r * r / 2));
}

}  // namespace

std::vector<WeightBin> bin_weights(std::span<const double> weights) {
  // A float's sign, its exponent and two more bits: four bins to an octave.
  constexpr unsigned kDroppedBits = 21;
  constexpr float kLeast = 0x1p-12F;
  double largest = 0;
  for (const double weight : weights) largest = std::max(largest, std::abs(weight));
  std::vector<WeightBin> bins(std::size_t{1} << (32 - kDroppedBits));
  for (const double weight : weights) {
    if (weight == 0) continue;
    const auto part = static_cast<float>(weight / largest);
    const float key = std::copysign(std::max(std::abs(part), kLeast), part);
    WeightBin& bin = bins[std::bit_cast<std::uint32_t>(key) >> kDroppedBits];
    bin.count += 1;
    bin.weight += weight * std::abs(weight);
  }
  std::erase_if(bins, [](const WeightBin& bin) { return bin.count == 0; });
  for (WeightBin& bin : bins)
    bin.weight = std::copysign(std::sqrt(std::abs(bin.weight) / bin.count), bin.weight);
  return bins;
}

double resampled_p(double observed, std::span<const WeightBin> weights,
                   std::span<const double> values, std::span<const double> chances) {
  const std::vector<PoolPart> pool = bin_pool(values, chances);
  if (pool.empty()) return 1;
  const double variance = cumulants_at(0, weights, pool).curvature;
  const double size = std::abs(observed);
  // Near the mean the approximation is unstable, and p is large by any method.
  if (size * size < variance) return 2 * normal_tail(size / std::sqrt(variance));
  return std::min(
      tail_beyond(size, variance, weights, pool) + tail_beyond(-size, variance, weights, pool),
      1.0);
}

}  // namespace ldatrain::lda
