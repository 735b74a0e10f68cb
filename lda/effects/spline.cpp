#include "lda/effects/spline.hpp"

#include <algorithm>
#include <cmath>

namespace ldatrain::lda {

Spline::Spline(std::span<const double> sorted, std::size_t size)
    : degree_(std::min(size - 1, kMostDegree)), knots_(order(), sorted.front()) {
  const std::size_t intervals = size - degree_;
  for (std::size_t i = 1; i < intervals; ++i) {
    const std::size_t scaled = i * (sorted.size() - 1);
    const double knot =
        std::lerp(sorted[scaled / intervals], sorted[(scaled / intervals) + 1],
                  static_cast<double>(scaled % intervals) / static_cast<double>(intervals));
    if (knot > knots_.back() && knot < sorted.back()) knots_.push_back(knot);
  }
  knots_.insert(knots_.end(), order(), sorted.back());
}

std::size_t Spline::evaluate(double x, std::span<double> heights) const {
  const std::span<const double> inner = std::span(knots_).subspan(order(), size() - order());
  const std::size_t first = std::ranges::upper_bound(inner, x) - inner.begin();
  const std::size_t next = first + order();  // the knot after x
  // The recurrence of Cox and de Boor.
  heights[0] = 1;
  for (std::size_t degree = 1; degree <= degree_; ++degree) {
    double carried = 0;
    for (std::size_t j = 0; j < degree; ++j) {
      const double right = knots_[next + j] - x;
      const double left = x - knots_[next + j - degree];
      const double part = heights[j] / (left + right);
      heights[j] = carried + (right * part);
      carried = left * part;
    }
    heights[degree] = carried;
  }
  return first;
}

double Spline::place(std::size_t spline) const {
  double sum = 0;
  for (std::size_t j = 1; j <= degree_; ++j) sum += knots_[spline + j] - knots_.front();
  return sum / static_cast<double>(degree_) / (knots_.back() - knots_.front());
}

}  // namespace ldatrain::lda
