// The document pass. A block takes a tile. Short documents are counted in its shared memory, in
// one launch. A long one is shared among blocks, and takes a launch for each step.
#include "lda/backends/cuda/passes.hpp"
#include "lda/backends/cuda/primitives/tile.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kThreads = 512;
constexpr std::uint32_t kPerThread = kTileTokens / kThreads;
constexpr std::uint32_t kTileSlots = CountTable::kSlotsPerKey * kTileTokens;

struct CountedDocument {
  std::uint32_t begin;  ///< In the shard.
  std::uint32_t size;
  CountTable::Shape shape;

  __device__ CountedDocument(const TokenShard& shard, std::uint32_t d, std::uint32_t topics)
      : begin(shard.offsets[d]),
        size(shard.offsets[d + 1] - begin),
        shape(CountTable::Shape::of(CountTable::size_for(size, topics), topics)) {}
};

class Document : public CountedDocument {
 public:
  __device__ Document(const Pass& pass, const TokenShard& shard, std::uint32_t d)
      : Document(pass, {shard, d, pass.topics},
                 {pass.document_stream.fork(shard.first_document + d)}) {}

  /// The new topic of the shard's token `i`.
  __device__ Topic accept(const Pass& pass, const CountTable& counts, Token token,
                          std::uint32_t i) const {
    return accept_proposals(token, accept_, i - begin, [&](Topic k, bool is_own) {
      return topic_weight(as_float(counts.count(k) - (is_own ? 1 : 0)), pass.alpha[k], 1);
    });
  }

  /// The shard's token `i`, with its new proposals. `chosen` has the document's new topics.
  __device__ Token propose(const Pass& pass, const Topic* chosen, std::uint32_t i) const {
    i -= begin;
    Token token{chosen[i], {}};
    for (std::uint32_t j = 0; j < kProposals; ++j) {
      const std::uint32_t other = i + rotations_[j];
      token.proposals[j] = propose_.propose(j).bits(i) < threshold_
                               ? chosen[min(other, other - size)]
                               : *view_of(pass.alpha_pool).at(propose_.pool_start(j) + i);
    }
    return token;
  }

 private:
  __device__ Document(const Pass& pass, CountedDocument counted, GroupStreams streams)
      : CountedDocument(counted),
        accept_(streams),
        propose_(streams),
        rotations_{streams.rotation(0, size), streams.rotation(1, size), streams.rotation(2, size)},
        threshold_(own_topic_threshold(size, pass.alpha_sum)) {}

  AcceptStreams accept_;
  ProposeStreams propose_;
  std::array<std::uint32_t, kProposals> rotations_;
  std::uint32_t threshold_;
};
static_assert(sizeof(Document) <= ShortTiles::kDocumentBytes);

/// Calls `visit(n, i)` for this thread's n-th token, which is the shard's token i.
template <class Visit>
__device__ void for_each_token(const Tile& tile, const Visit& visit) {
#pragma unroll
  for (std::uint32_t n = 0; n < kPerThread; ++n) {
    const std::uint32_t i = tile.begin + threadIdx.x + (n * kThreads);
    if (i >= tile.end) break;
    visit(n, i);
  }
}

/// The block adds `topic_of(i)`, for each token i of a tile, to the totals. It first sums them in
/// shared memory if the tile has a slot for each topic, since many tokens then share a topic.
template <class TopicOf>
__device__ void add_to_totals(std::span<std::uint64_t> totals, const Tile& tile,
                              std::uint32_t* slots, const TopicOf& topic_of) {
  const auto topics = static_cast<std::uint32_t>(totals.size());
  if (topics > CountTable::kSlotsPerKey * (tile.end - tile.begin)) {
    for_each_token(tile, [&](std::uint32_t, std::uint32_t i) {
      atomicAdd(as_atomic(&totals[topic_of(i)]), 1);
    });
    return;
  }
  clear_slots(slots, topics);
  __syncthreads();
  for_each_token(tile, [&](std::uint32_t, std::uint32_t i) { atomicAdd(&slots[topic_of(i)], 1); });
  __syncthreads();
#pragma unroll 1
  for (std::uint32_t k = threadIdx.x; k < topics; k += kThreads) {
    if (slots[k] > 0) atomicAdd(as_atomic(&totals[k]), slots[k]);
  }
}

/// A block's tile of short documents, gathered and counted. Shared memory has the counts, and then
/// a `Described` for each document.
template <class Described>
class ShortTile {
 public:
  using Storage = uint4[ShortTiles::kBytes / sizeof(uint4)];

  template <class Describe>
  __device__ ShortTile(const TokenShard& shard, Storage& storage, const Describe& describe)
      : tile_(shard.short_tiles[blockIdx.x]),
        slots_(reinterpret_cast<std::uint32_t*>(storage)),
        documents_(tile_, shard.document_index, storage + ((slot_count() + 3) / 4)) {
    documents_.describe(tile_, shard.offsets, describe);
    clear_slots(slots_, slot_count());
    for_each_token(tile_, [&](std::uint32_t n, std::uint32_t i) {
      tokens_[n] = shard.tokens[shard.positions[i]];
      places_[n] = documents_.place_of(i);
    });
    __syncthreads();
    for_each([](const Described&, const CountTable& counts, Token token, std::uint32_t) {
      counts.add(token.topic, 1);
    });
    __syncthreads();
  }

  __device__ const Tile& tile() const { return tile_; }
  __device__ std::uint32_t* slots() const { return slots_; }

  /// Calls `visit(document, its counts, token, i)` for each of this thread's tokens.
  template <class Visit>
  __device__ void for_each(const Visit& visit) const {
    for_each_token(tile_, [&](std::uint32_t n, std::uint32_t i) {
      const Described& document = documents_[places_[n]];
      const std::uint32_t first = CountTable::kSlotsPerKey * (document.begin - tile_.begin);
      visit(document, CountTable(slots_ + first, document.shape), tokens_[n], i);
    });
  }

 private:
  __device__ std::uint32_t slot_count() const {
    return CountTable::kSlotsPerKey * (tile_.end - tile_.begin);
  }

  Tile tile_;
  std::uint32_t* slots_;
  TileGroups<Described> documents_;
  Token tokens_[kPerThread] = {};
  std::uint32_t places_[kPerThread] = {};
};

__global__ void __launch_bounds__(kThreads) pass_short(Pass pass, TokenShard shard) {
  __shared__ ShortTile<Document>::Storage storage;
  __shared__ Topic chosen[kTileTokens];
  const ShortTile<Document> part(shard, storage,
                                 [&](std::uint32_t d) { return Document(pass, shard, d); });
  const std::uint32_t begin = part.tile().begin;
  part.for_each(
      [&](const Document& document, const CountTable& counts, Token token, std::uint32_t i) {
        chosen[i - begin] = document.accept(pass, counts, token, i);
      });
  __syncthreads();
  part.for_each([&](const Document& document, const CountTable&, Token, std::uint32_t i) {
    shard.tokens[shard.positions[i]] = document.propose(pass, chosen + (document.begin - begin), i);
  });
  add_to_totals(pass.topic_totals, part.tile(), part.slots(),
                [&](std::uint32_t i) { return chosen[i - begin]; });
}

__global__ void __launch_bounds__(kThreads)
    tally_short(TokenShard shard, std::uint32_t topics, CountHistogram histogram) {
  __shared__ ShortTile<CountedDocument>::Storage storage;
  ShortTile<CountedDocument>(shard, storage, [&](std::uint32_t d) {
    return CountedDocument(shard, d, topics);
  }).for_each([&](const CountedDocument&, const CountTable& counts, Token token, std::uint32_t) {
    histogram.add(token.topic, counts.take(token.topic));
  });
}

/// A block's part of a long document.
struct LongPart {
  Tile tile;
  CountTable counts;
  Topic* chosen;

  __device__ LongPart(const TokenShard& shard, std::uint32_t topics)
      : tile(shard.long_tiles[blockIdx.x].tile),
        counts(&shard.long_counts[shard.long_tiles[blockIdx.x].counts_start],
               CountedDocument(shard, tile.first, topics).shape),
        chosen(&shard.long_chosen[shard.long_tiles[blockIdx.x].chosen_start]) {}
};

__global__ void __launch_bounds__(kThreads) count_long(TokenShard shard, std::uint32_t topics) {
  const LongPart part(shard, topics);
  for (std::uint32_t i = part.tile.begin + threadIdx.x; i - lane() < part.tile.end; i += kThreads) {
    const Topic topic = i < part.tile.end ? shard.tokens[shard.positions[i]].topic : 0;
    const int tokens = merge_equal(i < part.tile.end, topic);
    if (tokens > 0) part.counts.add(topic, tokens);
  }
}

__global__ void __launch_bounds__(kThreads) accept_long(Pass pass, TokenShard shard) {
  const LongPart part(shard, pass.topics);
  const Document document(pass, shard, part.tile.first);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    part.chosen[i - document.begin] =
        document.accept(pass, part.counts, shard.tokens[shard.positions[i]], i);
  });
}

__global__ void __launch_bounds__(kThreads) propose_long(Pass pass, TokenShard shard) {
  __shared__ uint4 slots[kTileSlots / 4];
  const LongPart part(shard, pass.topics);
  const Document document(pass, shard, part.tile.first);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    shard.tokens[shard.positions[i]] = document.propose(pass, part.chosen, i);
  });
  add_to_totals(pass.topic_totals, part.tile, reinterpret_cast<std::uint32_t*>(slots),
                [&](std::uint32_t i) { return part.chosen[i - document.begin]; });
}

__global__ void __launch_bounds__(kThreads)
    tally_long(TokenShard shard, std::uint32_t topics, CountHistogram histogram) {
  const LongPart part(shard, topics);
  for_each_token(part.tile, [&](std::uint32_t, std::uint32_t i) {
    const Topic topic = shard.tokens[shard.positions[i]].topic;
    histogram.add(topic, part.counts.take(topic));
  });
}

__global__ void __launch_bounds__(kThreads)
    total_topics(std::span<const Token> tokens, std::span<std::uint64_t> totals) {
  __shared__ uint4 slots[kTileSlots / 4];
  const std::uint32_t begin = blockIdx.x * kTileTokens;
  const Tile tile{0, 0, begin, min(begin + kTileTokens, static_cast<std::uint32_t>(tokens.size()))};
  add_to_totals(totals, tile, reinterpret_cast<std::uint32_t*>(slots),
                [&](std::uint32_t i) { return tokens[i].topic; });
}

alias::cuda::Shape blocks_for(std::size_t tiles) { return covering(tiles, 1, kThreads); }

void count_long_documents(const TokenShard& shard, std::uint32_t topics, cudaStream_t stream) {
  fill_bytes(shard.long_counts, 0, stream);
  launch("count_long", count_long, blocks_for(shard.long_tiles.size()), stream, shard, topics);
}

}  // namespace

void accept_by_document(const Pass& pass, const TokenShard& shard, cudaStream_t stream) {
  launch("pass_short", pass_short, blocks_for(shard.short_tiles.size()), stream, pass, shard);
  count_long_documents(shard, pass.topics, stream);
  launch("accept_long", accept_long, blocks_for(shard.long_tiles.size()), stream, pass, shard);
  launch("propose_long", propose_long, blocks_for(shard.long_tiles.size()), stream, pass, shard);
}

void count_topics(const PassMemory& memory, const TokenShard& shard, cudaStream_t stream) {
  launch("total_topics", total_topics, covering(shard.tokens.size(), kTileTokens, kThreads), stream,
         std::span<const Token>(shard.tokens), memory.topic_totals);
}

void add_document_counts(const TokenShard& shard, std::uint32_t topics, CountHistogram histogram,
                         cudaStream_t stream) {
  launch("tally_short", tally_short, blocks_for(shard.short_tiles.size()), stream, shard, topics,
         histogram);
  count_long_documents(shard, topics, stream);
  launch("tally_long", tally_long, blocks_for(shard.long_tiles.size()), stream, shard, topics,
         histogram);
}

}  // namespace ldatrain::lda::cuda
