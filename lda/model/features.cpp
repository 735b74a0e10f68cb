#include "lda/model/features.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "lda/base/special.hpp"

namespace ldatrain::lda {

std::uint32_t DocumentFeatures::add_row(std::span<const Feature> features) {
  entries.insert(entries.end(), features.begin(), features.end());
  offsets.push_back(entries.size());
  return static_cast<std::uint32_t>(rows() - 1);
}

DocumentFeatures DocumentFeatures::select(std::span<const std::size_t> documents) const {
  DocumentFeatures some;
  if (empty()) return some;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  for (const std::size_t d : documents) {
    const auto [number, is_new] = numbers.try_emplace(row_of[d], some.rows());
    if (is_new) some.add_row(of(d));
    some.row_of.push_back(number->second);
  }
  return some;
}

void regressed_alpha(std::span<const float> coefficients, std::span<const Feature> features,
                     std::span<float> alpha) {
  // Just inside the logarithms of kMinPrior and kMaxPrior.
  constexpr float kLeast = -18;
  constexpr float kMost = 9;
  std::ranges::fill(alpha, 0.0F);
  for (const auto [column, value] : features) {
    const std::span<const float> row = coefficients.subspan(column * alpha.size(), alpha.size());
    for (std::size_t k = 0; k < alpha.size(); ++k) alpha[k] += value * row[k];
  }
  for (float& value : alpha) value = std::clamp(value, kLeast, kMost);
  for (float& value : alpha) value = portable_exp(value);
}

bool OwnAlpha::is_valid(std::size_t topics) const {
  const std::size_t trained = merged_into.empty() ? topics : merged_into.size();
  return labels <= trained && coefficients.size() % trained == 0 &&
         (labels == 0 || coefficients.empty()) &&
         std::ranges::all_of(merged_into, [&](std::size_t k) { return k < topics; }) &&
         std::ranges::all_of(coefficients, [](float x) { return std::abs(x) < 1e4; });
}

void OwnAlpha::apply(std::span<const Feature> features, std::span<double> alpha) const {
  if (features.empty() || !applies()) return;
  const auto now = [&](std::size_t k) { return merged_into.empty() ? k : merged_into[k]; };
  if (labels > 0) {
    for (std::size_t k = 0; k < labels; ++k) alpha[now(k)] = 0;
    for (const Feature label : features) alpha[now(label.column)] += kLabelAlpha;
    return;
  }
  thread_local std::vector<float> trained;
  trained.resize(merged_into.empty() ? alpha.size() : merged_into.size());
  regressed_alpha(coefficients, features, trained);
  std::ranges::fill(alpha, 0.0);
  for (std::size_t k = 0; k < trained.size(); ++k) alpha[now(k)] += trained[k];
}

}  // namespace ldatrain::lda
