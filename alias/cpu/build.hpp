#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "alias/table.hpp"

/// Construction on the CPU. `Weight` is float or double. A table depends on its weights and its
/// method alone, never on the threads. Bad weights throw Error.
namespace ldatrain::alias::cpu {

/// The integer weights that every method gives the items: they sum to size x kRowMass.
template <class Weight>
std::vector<std::uint64_t> integer_weights(std::span<const Weight> weights);

/// Builds tables one at a time, and keeps its scratch memory between them.
class Builder {
 public:
  explicit Builder(Method method = Method::kAuto, int threads = 1);
  Builder(Builder&&) noexcept;
  Builder& operator=(Builder&&) noexcept;
  ~Builder();

  /// `rows` has one row for each weight.
  template <class Weight>
  void build(std::span<const Weight> weights, std::span<Row> rows);

 private:
  struct Scratch;

  Method method_;
  int threads_;
  std::unique_ptr<Scratch> scratch_;
};

/// Builds table t from weights [offsets[t], offsets[t + 1]) into the same range of `rows`.
/// Aliases count from the start of their own table.
template <class Weight>
void build_batch(std::span<const Weight> weights, std::span<const std::uint64_t> offsets,
                 std::span<Row> rows, Method method = Method::kAuto, int threads = 1);

/// Throws Error unless `offsets` rises from 0 to `size`.
void check_offsets(std::span<const std::uint64_t> offsets, std::size_t size);

}  // namespace ldatrain::alias::cpu
