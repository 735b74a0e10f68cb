#include "alias/cpu/sections.hpp"

#include <cmath>
#include <string>

namespace ldatrain::alias::cpu {
namespace {

template <class Weight>
[[noreturn]] void refuse_first_invalid(std::span<const Weight> weights) {
  const auto bad =
      std::ranges::find_if(weights, [](Weight w) { return !std::isfinite(w) || w < 0; });
  std::string what = "negative";
  if (!std::isfinite(*bad)) what = std::isnan(*bad) ? "NaN" : "infinite";
  throw Error("weight " + std::to_string(bad - weights.begin()) + " is " + what +
              "; weights must be finite and not negative");
}

}  // namespace

template <class Weight>
void SectionPlan::make(std::span<const Weight> weights, int threads) {
  if (weights.empty()) throw Error("no weights; a table needs at least one");
  if (weights.size() > kMaxItems) {
    throw Error(std::to_string(weights.size()) + " weights; the limit is " +
                std::to_string(kMaxItems));
  }
  const std::size_t sections = section_count(weights.size());
  sums.resize(sections);
#pragma omp parallel for num_threads(threads) if (threads > 1)
  for (std::size_t s = 0; s < sections; ++s) sums[s] = sum_section(section_of(weights, s));

  int top = 0;
  for (const SectionSum& section : sums) {
    if (section.exponent == kInvalidSection) refuse_first_invalid(weights);
    top = std::max(top, section.magnitude());
  }
  if (top == 0) {
    throw Error("all " + std::to_string(weights.size()) +
                " weights are zero; at least one must be positive");
  }
  std::uint64_t total = 0;
  for (const SectionSum& section : sums) total += section.aligned(top, sections);
  const Scale scale(total, weights.size() * kRowMass);
  masses.resize(sections);
  std::uint64_t prefix = 0;
  for (std::size_t s = 0; s < sections; ++s) {
    const std::uint64_t before = scale(prefix);
    prefix += sums[s].aligned(top, sections);
    masses[s] = scale(prefix) - before;
  }
}

template void SectionPlan::make(std::span<const float>, int);
template void SectionPlan::make(std::span<const double>, int);

}  // namespace ldatrain::alias::cpu
