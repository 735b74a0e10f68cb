#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lda/model/average.hpp"
#include "lda/sampling/alpha_rows.hpp"
#include "lda/sampling/backend.hpp"
#include "lda/sampling/batching.hpp"
#include "lda/sampling/dense.hpp"

namespace ldatrain::lda {

/// What a run will ask of its back end, which can then plan its memory once. A run has two-pass
/// iterations, with merges between them, and then sweeps with the topics of its options.
struct Stages {
  std::uint32_t first_topics;
  bool is_dense = false;  ///< Otherwise its sweeps are sparse.
  bool takes_samples = false;
  bool has_only_sweeps = false;
  Batching batching = {};
  std::size_t alpha_rows = 0;  ///< The most that a sweep will be given.

  std::size_t batches() const { return batching.batches; }
};

/// A back end that holds one chain from the start of a run to its end.
class StagedBackend : public Backend {
 public:
  /// If there are `rows`, each document takes its alpha from them. The alpha of `priors` must then
  /// be no larger than any row of the whole team.
  virtual void sweep_with(std::uint32_t iteration, const Priors& priors,
                          const SharedAlphaRows& rows) = 0;
  void sweep(std::uint32_t iteration, const Priors& priors) final {
    sweep_with(iteration, priors, nullptr);
  }

  /// The topic of each token, in the corpus's order.
  virtual std::vector<Topic> topics() const = 0;

  /// lda::plan_merges() for the chain as it stands, without the anchors. It and relabel() come
  /// before any sweep, and all members of a team call them together.
  virtual std::vector<Topic> plan_merges(std::uint32_t wanted, std::uint32_t pinned) const = 0;
  /// Gives each topic k the number `numbers[k]`, and drops the proposals. The new numbers have no
  /// gaps, and topics with anchors keep theirs. In a team, it has one sum_counts().
  virtual void relabel(std::span<const Topic> numbers) = 0;

  /// Adds the state after a sweep, without the anchors. Every call takes the same `average`. Its
  /// sums are only up to date after complete().
  virtual void add_sample(Average& average) = 0;
  virtual void complete(Average& /*average*/) const {}
};

/// How many topics relabel() leaves.
inline std::uint32_t topics_after(std::span<const Topic> numbers) {
  return std::ranges::max(numbers) + 1U;
}

/// One on GPUs. If its dense sweeps do not fit there, the first one throws cuda::TooLarge, and
/// leaves the chain as it was.
class GpuBackend : public StagedBackend {
 public:
  /// One GPU, and what its memory holds.
  struct Description {
    std::string name;
    std::string memory;
  };
  virtual std::vector<Description> describe() const = 0;

  /// topics() in two halves. Sweeps can be queued between them, and run while the copy travels. No
  /// other call may come between them.
  virtual void start_copy() const = 0;
  virtual std::vector<Topic> finish_copy() const = 0;

  std::vector<Topic> topics() const final {
    start_copy();
    return finish_copy();
  }
};

}  // namespace ldatrain::lda
