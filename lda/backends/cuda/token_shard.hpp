#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cuda/shard_store.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda::cuda {

/// The most tokens that a block of the document pass takes.
inline constexpr std::uint32_t kTileTokens = 2048;

/// One block's tokens, in the order of the corpus: whole documents, or a part of a long one.
struct Tile {
  std::uint32_t first_document;  ///< In the shard, as are the next three.
  std::uint32_t last_document;
  std::uint32_t begin;
  std::uint32_t end;
  // Where a long document has its scratch:
  std::uint32_t chosen_start;
  std::uint64_t counts_start;
};

/// A run of documents for the two passes, with its tokens grouped by word.
struct TokenShard {
  std::uint64_t first_document;  ///< In the whole team's corpus.
  std::span<Token> tokens;
  std::span<std::uint32_t> positions;    ///< Of the corpus's tokens, in `tokens`.
  std::span<std::uint32_t> offsets;      ///< [documents + 1], into `positions`
  std::span<std::uint64_t> word_starts;  ///< [words + 1], into `tokens`
  std::span<std::uint32_t> word_ranks;   ///< [words] The word's tokens in earlier shards.
  std::span<Tile> short_tiles;
  std::span<Tile> long_tiles;
  std::span<Topic> long_chosen;
  std::span<std::uint32_t> long_counts;
};

/// The host's description of a TokenShard.
class TokenShardPlan {
 public:
  /// Bounds for a Sharder.
  static std::uint64_t fixed_bytes(std::size_t words);
  static std::uint64_t document_bytes(std::uint64_t tokens, std::uint32_t topics);

  TokenShardPlan(const Corpus& corpus, Range documents, std::uint32_t topics);

  ShardExtent extent() const;
  TokenShard view(std::byte* memory) const;

  /// Writes the shard at the start of training, from the corpus's tokens in `start` or else from
  /// the seed. `ranks` counts each word's tokens in the shards so far.
  void fill(std::byte* memory, std::uint64_t seed, std::span<const Token> start,
            std::vector<std::uint32_t>& ranks) const;

 private:
  TokenShard lay_out(std::byte* memory, ShardExtent& extent) const;

  const Corpus& corpus_;
  Range documents_;
  std::uint32_t topics_;
  std::vector<Tile> short_tiles_;
  std::vector<Tile> long_tiles_;
  std::uint32_t long_tokens_ = 0;
  std::uint64_t long_slots_ = 0;
};

}  // namespace ldatrain::lda::cuda
