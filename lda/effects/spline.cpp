#include "lda/effects/spline.hpp"

#include <algorithm>

namespace ldatrain::lda {

NaturalSpline::NaturalSpline(std::vector<double> values) {
  constexpr std::size_t kMostIntervals = 4;
  constexpr std::size_t kValuesPerInterval = 15;
  std::ranges::sort(values);
  const std::size_t intervals =
      std::clamp<std::size_t>(values.size() / kValuesPerInterval, 1, kMostIntervals);
  for (std::size_t i = 0; i <= intervals; ++i)
    knots_.push_back(values[i * (values.size() - 1) / intervals]);
  knots_.erase(std::ranges::unique(knots_).begin(), knots_.end());
}

void NaturalSpline::evaluate(double x, std::span<double> out) const {
  const double range = knots_.back() - knots_.front();
  const auto cube_past = [&](double knot) {
    const double past = std::max(x - knot, 0.0) / range;
    return past * past * past;
  };
  const auto bend = [&](double knot) {
    return (cube_past(knot) - cube_past(knots_.back())) * range / (knots_.back() - knot);
  };
  out[0] = (x - knots_.front()) / range;
  for (std::size_t j = 1; j < size(); ++j) out[j] = bend(knots_[j - 1]) - bend(knots_[size() - 1]);
}

}  // namespace ldatrain::lda
