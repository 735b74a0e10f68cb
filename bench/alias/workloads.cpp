#include "bench/alias/workloads.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <random>

#include "alias/cpu/build.hpp"

namespace ldatrain::alias::bench {
namespace {

bool exact(std::span<const double> weights, std::span<const Row> rows) {
  std::vector<std::uint64_t> left = cpu::integer_weights(weights);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].threshold > kRowMass || rows[i].alias >= rows.size()) return false;
    left[i] -= rows[i].threshold;
    left[rows[i].alias] -= kRowMass - rows[i].threshold;
  }
  return std::ranges::all_of(left, [](std::uint64_t mass) { return mass == 0; });
}

bool chi_square_passes(std::span<const double> weights, std::span<const std::uint32_t> draws) {
  const std::size_t run = divide_up(weights.size(), 100);
  std::vector<double> expected(divide_up(weights.size(), run));
  std::vector<double> counts(expected.size());
  const double scale =
      static_cast<double>(draws.size()) / std::accumulate(weights.begin(), weights.end(), 0.0);
  for (std::size_t i = 0; i < weights.size(); ++i) expected[i / run] += weights[i] * scale;
  for (const std::uint32_t item : draws) {
    if (item >= weights.size()) return false;
    ++counts[item / run];
  }
  double statistic = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    statistic += std::pow(counts[i] - expected[i], 2) / std::max(expected[i], 5.0);
  }
  const auto cells = static_cast<double>(counts.size());
  return statistic < cells + (7 * std::sqrt(2 * cells));
}

}  // namespace

std::string Workload::name() const {
  return (distribution == Distribution::kUniform ? "uniform/" : "powerlaw/") + std::to_string(size);
}

Data& Data::of(Workload workload) {
  static std::unique_ptr<Data> latest;
  if (!latest || latest->workload_ != workload) {
    latest.reset();
    latest = std::make_unique<Data>(workload);
  }
  return *latest;
}

Data::Data(Workload workload) : workload_(workload), weights_(workload.size) {
  std::mt19937_64 random(1);
  if (workload.distribution == Distribution::kUniform) {
    std::uniform_real_distribution<double> uniform;
    for (double& weight : weights_) weight = 1 - uniform(random);
  } else {
    for (std::size_t i = 0; i < weights_.size(); ++i) weights_[i] = 1 / static_cast<double>(i + 1);
    std::ranges::shuffle(weights_, random);
  }

  const std::uint64_t size = workload.size;
  for (std::uint64_t rank = 1; size <= kLargestBatch && table_offsets_.back() < size; ++rank) {
    const std::uint64_t tokens = 1 + (size / 4 / rank);
    const std::uint64_t topics = std::min<std::uint64_t>(tokens, 1000);
    table_offsets_.push_back(std::min(table_offsets_.back() + topics + 1, size));
    draw_offsets_.push_back(draw_offsets_.back() + (3 * tokens));
  }
}

const std::vector<Row>& Data::table() {
  if (table_.empty()) {
    table_.resize(weights_.size());
    cpu::Builder().build<double>(weights_, table_);
  }
  return table_;
}

const std::vector<Row>& Data::batch() {
  if (batch_.empty()) {
    batch_.resize(weights_.size());
    cpu::build_batch<double>(weights_, table_offsets_, batch_);
  }
  return batch_;
}

bool Data::is_exact(std::span<const Row> rows) const { return exact(weights_, rows); }

bool Data::is_exact_batch(std::span<const Row> rows) const {
  for (std::size_t t = 0; t + 1 < table_offsets_.size(); ++t) {
    const std::size_t size = table_offsets_[t + 1] - table_offsets_[t];
    if (!exact(weights().subspan(table_offsets_[t], size), rows.subspan(table_offsets_[t], size))) {
      return false;
    }
  }
  return true;
}

bool Data::fits(std::span<const std::uint32_t> draws) const {
  return chi_square_passes(weights_, draws);
}

bool Data::fits_batch(std::span<const std::uint32_t> draws) const {
  return chi_square_passes(weights().first(table_offsets_[1]), draws.first(draw_offsets_[1]));
}

}  // namespace ldatrain::alias::bench
