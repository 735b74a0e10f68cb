#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "alias/table.hpp"

/// What the benchmarks build from and draw from, and how their results are checked.
namespace ldatrain::alias::bench {

enum class Distribution : std::uint8_t { kUniform, kPowerLaw };

struct Workload {
  Distribution distribution;
  std::size_t size;

  /// As in `powerlaw/1000`.
  std::string name() const;
  bool operator==(const Workload&) const = default;
};

/// The data of a workload. Each part is made when it is first asked for.
class Data {
 public:
  /// Only the latest workload's data is kept.
  static Data& of(Workload workload);

  explicit Data(Workload workload);

  /// Uniform random numbers, or 1, 1/2, 1/3, ... in random order.
  std::span<const double> weights() const { return weights_; }
  const std::vector<Row>& table();

  /// The same weights cut into a vocabulary's tables: word frequencies follow Zipf's law, and a
  /// word has a row for each of its topics, of up to 1,000. It has three draws for each token.
  const std::vector<std::uint64_t>& table_offsets() const { return table_offsets_; }
  const std::vector<std::uint64_t>& draw_offsets() const { return draw_offsets_; }
  const std::vector<Row>& batch();

  /// Whether the rows give each item its integer weight.
  bool is_exact(std::span<const Row> rows) const;
  bool is_exact_batch(std::span<const Row> rows) const;
  /// A chi-square test of draws against the weights, by runs of items.
  bool fits(std::span<const std::uint32_t> draws) const;
  /// The same for the draws of the batch's first table, which has the most.
  bool fits_batch(std::span<const std::uint32_t> draws) const;

 private:
  Workload workload_;
  std::vector<double> weights_;
  std::vector<Row> table_;
  std::vector<Row> batch_;
  std::vector<std::uint64_t> table_offsets_ = {0};
  std::vector<std::uint64_t> draw_offsets_ = {0};
};

/// The draws of a sampling benchmark whose name does not give a number.
inline constexpr std::size_t kDraws = 10'000'000;

/// The largest workload that is also a batch.
inline constexpr std::size_t kLargestBatch = 10'000'000;

}  // namespace ldatrain::alias::bench
