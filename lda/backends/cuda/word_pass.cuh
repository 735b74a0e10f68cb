#pragma once

#include "lda/backends/cuda/passes.hpp"
#include "lda/backends/cuda/primitives/tile.cuh"

/// The steps of the word pass, which whole and split words take alike.
namespace ldatrain::lda::cuda {

__device__ inline const float* boost_table(const Pass& pass) {
  return pass.sharpness == 0 ? nullptr : pass.boost;
}

/// What gives a token's position in the shard from its number among its word's, modulo 2^32.
__device__ inline std::uint32_t rank_shift(const TokenShard& shard, std::uint32_t place) {
  return static_cast<std::uint32_t>(shard.word_starts[place]) - shard.word_ranks[place];
}

/// Gives token number `rank` of its word its new topic, and returns that.
__device__ inline Topic accept_for_word(const Pass& pass, const CountTable& counts,
                                        const AcceptStreams& streams, std::uint32_t rank,
                                        Token& stored) {
  const Token token = stored;
  const Topic topic = accept_proposals(token, streams, rank, [&](Topic k, bool is_own) {
    return topic_weight(sharpened(counts.count(k) - (is_own ? 1 : 0), boost_table(pass)), pass.beta,
                        pass.inverse_mass[k]);
  });
  if (topic != token.topic) stored.topic = topic;
  return topic;
}

/// A word's alias table in the batch.
struct WordTable {
  const Pass& pass;
  std::uint64_t start;

  __device__ float* weights() const { return pass.weights.data() + start; }
  __device__ alias::Row* rows() const { return pass.rows.data() + start; }
  __device__ Topic* labels() const { return pass.labels.data() + start; }

  /// Sets an item from one of the word's counts.
  __device__ void operator()(std::uint32_t item, CountTable::Entry entry) const {
    labels()[item] = static_cast<Topic>(entry.topic);
    weights()[item] = sharpened(entry.count, boost_table(pass)) * pass.inverse_mass[entry.topic];
  }

  /// Sets the last item, which stands for the table that all words share.
  __device__ void end_at(std::uint32_t item) const {
    labels()[item] = kSmoothingLabel;
    weights()[item] = *pass.smoothing_mass;
  }
};

/// Draws the proposals of token number `rank` of its word.
template <class Streams>
__device__ void propose_for_word(const alias::Row* rows, std::uint32_t size, const Topic* labels,
                                 PoolView pool, const Streams& streams, std::uint32_t rank,
                                 Token& token) {
  const auto draw = [&](std::uint32_t j) -> std::uint32_t {
    const Topic label = labels[alias::draw_small(rows, size, streams.propose(j).bits(rank))];
    return label == kSmoothingLabel ? *pool.at(streams.pool_start(j) + rank) : label;
  };
  const std::array drawn = {draw(0), draw(1), draw(2)};
  token.proposals[0] = static_cast<Topic>(drawn[0]);
  *reinterpret_cast<std::uint32_t*>(&token.proposals[1]) = drawn[1] | (drawn[2] << 16);
}

}  // namespace ldatrain::lda::cuda
