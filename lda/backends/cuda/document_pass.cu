// The document pass. A block takes a tile. Short documents are counted in its shared memory, in
// one launch. A long one is shared among blocks, and takes a launch for each step.
#include "lda/backends/cuda/passes.hpp"
#include "lda/backends/cuda/primitives/warp.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kThreads = 512;
constexpr std::uint32_t kPerThread = kTileTokens / kThreads;

struct Document {
  std::uint64_t number;  ///< In the corpus.
  std::uint32_t begin;   ///< In the shard.
  std::uint32_t size;

  __device__ Document(const TokenShard& shard, std::uint32_t d)
      : number(shard.first_document + d),
        begin(shard.offsets[d]),
        size(shard.offsets[d + 1] - begin) {}

  __device__ CountTable counts_in(std::uint32_t* slots, std::uint32_t topics) const {
    return {slots, CountTable::size_for(size, topics), topics};
  }

  /// The new topic of the shard's token `i`.
  __device__ Topic accept(const Pass& pass, const CountTable& counts, Token token,
                          std::uint32_t i) const {
    return accept_proposals(
        token, {pass.document_stream.fork(number)}, i - begin, [&](Topic k, bool is_own) {
          return topic_weight(as_float(counts.count(k) - (is_own ? 1 : 0)), pass.alpha[k], 1);
        });
  }

  /// The shard's token `i`, with its new proposals. `chosen` has the document's new topics.
  __device__ Token propose(const Pass& pass, const Topic* chosen, std::uint32_t i) const {
    const GroupStreams streams{pass.document_stream.fork(number)};
    const std::uint32_t threshold = own_topic_threshold(size, pass.alpha_sum);
    i -= begin;
    Token token{chosen[i], {}};
    for (std::uint32_t j = 0; j < kProposals; ++j) {
      const std::uint32_t other = i + streams.rotation(j, size);
      token.proposals[j] = streams.propose(j).bits(i) < threshold
                               ? chosen[other < size ? other : other - size]
                               : *view_of(pass.alpha_pool).at(streams.pool_start(j) + i);
    }
    return token;
  }
};

/// Calls `visit(n, i)` for this thread's n-th token, which is the shard's token i.
template <class Visit>
__device__ void for_each_token(const Tile& tile, const Visit& visit) {
#pragma unroll
  for (std::uint32_t n = 0; n < kPerThread; ++n) {
    const std::uint32_t i = tile.begin + threadIdx.x + (n * kThreads);
    if (i < tile.end) visit(n, i);
  }
}

/// A block's tile of short documents, gathered and counted.
class ShortTile {
 public:
  struct Storage {
    std::uint32_t slots[CountTable::kSlotsPerKey * kTileTokens];
  };

  __device__ ShortTile(const TokenShard& shard, std::uint32_t topics, Storage& storage)
      : shard_(shard), tile_(shard.short_tiles[blockIdx.x]), topics_(topics), storage_(storage) {
    for (std::uint32_t i = threadIdx.x; i < CountTable::kSlotsPerKey * (tile_.end - tile_.begin);
         i += kThreads) {
      storage.slots[i] = 0;
    }
    for_each_token(tile_, [&](std::uint32_t n, std::uint32_t i) {
      tokens_[n] = shard.tokens[shard.positions[i]];
      documents_[n] =
          alias::partition_point(tile_.first_document, tile_.last_document,
                                 [&](std::uint32_t d) { return shard.offsets[d + 1] <= i; });
    });
    __syncthreads();
    for_each([](const Document&, const CountTable& counts, Token token, std::uint32_t) {
      counts.add(token.topic, 1);
    });
    __syncthreads();
  }

  __device__ std::uint32_t begin() const { return tile_.begin; }

  /// Calls `visit(document, its counts, token, i)` for each of this thread's tokens.
  template <class Visit>
  __device__ void for_each(const Visit& visit) const {
    for_each_token(tile_, [&](std::uint32_t n, std::uint32_t i) {
      const Document document(shard_, documents_[n]);
      const std::uint32_t first = CountTable::kSlotsPerKey * (document.begin - tile_.begin);
      visit(document, document.counts_in(storage_.slots + first, topics_), tokens_[n], i);
    });
  }

 private:
  const TokenShard& shard_;
  Tile tile_;
  std::uint32_t topics_;
  Storage& storage_;
  Token tokens_[kPerThread] = {};
  std::uint32_t documents_[kPerThread] = {};
};

__global__ void __launch_bounds__(kThreads) pass_short(Pass pass, TokenShard shard) {
  __shared__ ShortTile::Storage storage;
  __shared__ Topic chosen[kTileTokens];
  const ShortTile tile(shard, pass.topics, storage);
  tile.for_each(
      [&](const Document& document, const CountTable& counts, Token token, std::uint32_t i) {
        chosen[i - tile.begin()] = document.accept(pass, counts, token, i);
      });
  __syncthreads();
  tile.for_each([&](const Document& document, const CountTable&, Token, std::uint32_t i) {
    shard.tokens[shard.positions[i]] =
        document.propose(pass, chosen + (document.begin - tile.begin()), i);
  });
}

__global__ void __launch_bounds__(kThreads)
    tally_short(TokenShard shard, std::uint32_t topics, CountHistogram histogram) {
  __shared__ ShortTile::Storage storage;
  ShortTile(shard, topics, storage)
      .for_each([&](const Document&, const CountTable& counts, Token token, std::uint32_t) {
        histogram.add(token.topic, counts.take(token.topic));
      });
}

/// A block's part of a long document.
struct LongTile {
  Tile tile;
  Document document;
  CountTable counts;
  Topic* chosen;

  __device__ LongTile(const TokenShard& shard, std::uint32_t topics)
      : tile(shard.long_tiles[blockIdx.x]),
        document(shard, tile.first_document),
        counts(document.counts_in(&shard.long_counts[tile.counts_start], topics)),
        chosen(&shard.long_chosen[tile.chosen_start]) {}
};

__global__ void __launch_bounds__(kThreads) count_long(TokenShard shard, std::uint32_t topics) {
  const LongTile part(shard, topics);
  for (std::uint32_t i = part.tile.begin + threadIdx.x; i - lane() < part.tile.end; i += kThreads) {
    const Topic topic = i < part.tile.end ? shard.tokens[shard.positions[i]].topic : 0;
    const int tokens = merge_equal(i < part.tile.end, topic);
    if (tokens > 0) part.counts.add(topic, tokens);
  }
}

__global__ void __launch_bounds__(kThreads) accept_long(Pass pass, TokenShard shard) {
  const LongTile part(shard, pass.topics);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    part.chosen[i - part.document.begin] =
        part.document.accept(pass, part.counts, shard.tokens[shard.positions[i]], i);
  });
}

__global__ void __launch_bounds__(kThreads) propose_long(Pass pass, TokenShard shard) {
  const LongTile part(shard, pass.topics);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    shard.tokens[shard.positions[i]] = part.document.propose(pass, part.chosen, i);
  });
}

__global__ void __launch_bounds__(kThreads)
    tally_long(TokenShard shard, std::uint32_t topics, CountHistogram histogram) {
  const LongTile part(shard, topics);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    const Topic topic = shard.tokens[shard.positions[i]].topic;
    histogram.add(topic, part.counts.take(topic));
  });
}

alias::cuda::Shape blocks_for(std::span<const Tile> tiles) {
  return covering(tiles.size(), 1, kThreads);
}

void count_long_documents(const TokenShard& shard, std::uint32_t topics, cudaStream_t stream) {
  fill_bytes(shard.long_counts, 0, stream);
  launch("count_long", count_long, blocks_for(shard.long_tiles), stream, shard, topics);
}

}  // namespace

void accept_by_document(const Pass& pass, const TokenShard& shard, cudaStream_t stream) {
  launch("pass_short", pass_short, blocks_for(shard.short_tiles), stream, pass, shard);
  count_long_documents(shard, pass.topics, stream);
  launch("accept_long", accept_long, blocks_for(shard.long_tiles), stream, pass, shard);
  launch("propose_long", propose_long, blocks_for(shard.long_tiles), stream, pass, shard);
}

void add_document_counts(const TokenShard& shard, std::uint32_t topics, CountHistogram histogram,
                         cudaStream_t stream) {
  launch("tally_short", tally_short, blocks_for(shard.short_tiles), stream, shard, topics,
         histogram);
  count_long_documents(shard, topics, stream);
  launch("tally_long", tally_long, blocks_for(shard.long_tiles), stream, shard, topics, histogram);
}

}  // namespace ldatrain::lda::cuda
