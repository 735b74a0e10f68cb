// The word pass. A thread takes a token, whatever its word, so no word can unbalance the work.
#include "alias/cuda/sample_batch.cuh"
#include "lda/backends/cuda/passes.hpp"
#include "lda/backends/cuda/primitives/warp.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kThreads = 512;
constexpr std::uint32_t kTokensPerBlock = 8192;

/// Up to this many topics, a block sums the totals in shared memory, to avoid collisions.
constexpr std::uint32_t kSharedTotals = 2048;

__device__ const float* boost_table(const Pass& pass) {
  return pass.sharpness == 0 ? nullptr : pass.boost;
}

__global__ void prepare(Pass pass) {
  for (std::uint32_t k = threadIdx.x; k < pass.topics; k += blockDim.x) {
    pass.inverse_mass[k] = inverse_mass(pass.topic_totals[k], pass.beta_sum, pass.sharpness);
    pass.topic_totals[k] = 0;
  }
  for (std::uint32_t n = threadIdx.x; pass.sharpness != 0 && n <= kLastBoost; n += blockDim.x) {
    pass.boost[n] = boost_entry(n, pass.sharpness);
  }
  __syncthreads();
  if (threadIdx.x >= kWarp) return;
  const float sum = warp_sum_over_topics(pass.inverse_mass, pass.topics);
  if (threadIdx.x == 0) *pass.smoothing_mass = pass.beta * sum;
}

/// The block takes its tokens of the shard. `topic_of(word, position)` gives a token's topic, and
/// `add(word, topic, tokens)` gets the tokens of a warp that share both.
template <class TopicOf, class Add>
__device__ void count_tokens(const TokenShard& shard, const TopicOf& topic_of, const Add& add) {
  const auto word_at = [&](std::uint32_t position, std::uint32_t low, std::uint32_t high) {
    return alias::partition_point(
        low, high, [&](std::uint32_t w) { return shard.word_starts[w + 1] <= position; });
  };
  const std::uint32_t begin = blockIdx.x * kTokensPerBlock;
  const std::uint32_t end =
      min(begin + kTokensPerBlock, static_cast<std::uint32_t>(shard.tokens.size()));
  __shared__ std::uint32_t words[2];
  if (threadIdx.x < 2) {
    words[threadIdx.x] = word_at(threadIdx.x == 0 ? begin : end - 1, 0,
                                 static_cast<std::uint32_t>(shard.word_ranks.size()));
  }
  __syncthreads();
  std::uint32_t word = words[0];
  const std::uint32_t last_word = words[1];
  for (std::uint32_t i = begin + threadIdx.x; i - lane() < end; i += kThreads) {
    std::uint32_t topic = 0;
    if (i < end) {
      word = word_at(i, word, last_word);
      topic = topic_of(word, i);
    }
    const int tokens = merge_equal(i < end, (std::uint64_t{word} << 16) | topic);
    if (tokens > 0) add(word, topic, tokens);
  }
}

__global__ void __launch_bounds__(kThreads) accept_words(Pass pass, TokenShard shard) {
  const auto accept = [&](std::uint32_t word, std::uint32_t i) {
    const CountTable counts = pass.before.of(word);
    const Token token = shard.tokens[i];
    const auto rank =
        static_cast<std::uint32_t>(shard.word_ranks[word] + i - shard.word_starts[word]);
    const Topic topic =
        accept_proposals(token, {pass.word_stream.fork(word)}, rank, [&](Topic k, bool is_own) {
          return topic_weight(sharpened(counts.count(k) - (is_own ? 1 : 0), boost_table(pass)),
                              pass.beta, pass.inverse_mass[k]);
        });
    if (topic != token.topic) shard.tokens[i].topic = topic;
    return topic;
  };
  count_tokens(shard, accept, [&](std::uint32_t word, std::uint32_t topic, int tokens) {
    pass.after.of(word).add(topic, tokens);
  });
}

__global__ void __launch_bounds__(kThreads) count_words(PassMemory memory, TokenShard shard) {
  __shared__ std::uint32_t totals[kSharedTotals];
  const std::uint32_t shared = memory.before.topics <= kSharedTotals ? memory.before.topics : 0;
  for (std::uint32_t k = threadIdx.x; k < shared; k += kThreads) totals[k] = 0;
  count_tokens(
      shard, [&](std::uint32_t, std::uint32_t i) { return shard.tokens[i].topic; },
      [&](std::uint32_t word, std::uint32_t topic, int tokens) {
        memory.before.of(word).add(topic, tokens);
        if (shared > 0) {
          atomicAdd(&totals[topic], tokens);
        } else {
          atomicAdd(as_atomic(&memory.topic_totals[topic]), tokens);
        }
      });
  __syncthreads();
  for (std::uint32_t k = threadIdx.x; k < shared; k += kThreads) {
    if (totals[k] > 0) atomicAdd(as_atomic(&memory.topic_totals[k]), totals[k]);
  }
}

__global__ void __launch_bounds__(kWordThreads) list_weights(Pass pass) {
  for_each_word(pass.after.words, [&](std::uint32_t word) {
    const std::uint64_t start = pass.table_offsets[word];
    const CountTable counts = pass.after.of(word);
    const std::uint32_t size =
        list_counts(counts, [&](std::uint32_t place, CountTable::Entry entry) {
          pass.labels[start + place] = static_cast<Topic>(entry.topic);
          pass.weights[start + place] =
              sharpened(entry.count, boost_table(pass)) * pass.inverse_mass[entry.topic];
        });
    if (lane() == 0) {
      pass.labels[start + size] = kSmoothingLabel;
      pass.weights[start + size] = *pass.smoothing_mass;
      pass.table_sizes[word] = size + 1;
    }
    clear_counts(counts);
    clear_counts(pass.before.of(word));
  });
}

__global__ void draw_pools(Pass pass) {
  const auto i = static_cast<std::uint32_t>(grid_rank());
  const alias::Row* rows = &pass.rows[pass.table_offsets[pass.after.words]];
  pass.smoothing_pool[i] = pool_draw(rows, pass.topics, pass.smoothing_stream, i);
  pass.alpha_pool[i] = pool_draw(rows + pass.topics, pass.topics, pass.alpha_stream, i);
}

/// One sample of the batched sampler is one token, with all its proposals.
struct Propose {
  Token* tokens;
  const std::uint32_t* word_ranks;
  const Topic* labels;
  PoolView pool;
  Random word_stream;

  __device__ void operator()(const alias::cuda::BatchSample& sample) const {
    const GroupStreams streams{word_stream.fork(sample.table)};
    const std::uint32_t i = word_ranks[sample.table] + static_cast<std::uint32_t>(sample.in_table);
    const auto draw = [&](std::uint32_t j) -> std::uint32_t {
      const Topic label = labels[sample.first_row + alias::draw_small(sample.rows, sample.size,
                                                                      streams.propose(j).bits(i))];
      return label == kSmoothingLabel ? *pool.at(streams.pool_start(j) + i) : label;
    };
    Token& token = tokens[sample.number];
    token.proposals[0] = static_cast<Topic>(draw(0));
    *reinterpret_cast<std::uint32_t*>(&token.proposals[1]) = draw(1) | (draw(2) << 16);
  }
};

__global__ void __launch_bounds__(kWordThreads)
    tally_words(WordCounts counts, CountHistogram histogram) {
  for_each_word(counts.words, [&](std::uint32_t word) {
    const CountTable table = counts.of(word);
    for (std::uint32_t slot = lane(); slot - lane() < table.size(); slot += kWarp) {
      const std::uint32_t count = slot < table.size() ? table.entry(slot).count : 0;
      const int times = merge_equal(count > 0, count);
      if (times > 0) histogram.add(CountHistogram::kWordRow, count, times);
    }
  });
}

__global__ void count_entries(std::span<const CountEntry> entries, WordCounts counts,
                              std::span<std::uint64_t> topic_totals) {
  if (grid_rank() >= entries.size()) return;
  const CountEntry entry = entries[grid_rank()];
  if (entry.count == 0) return;
  counts.of(entry.word).add(entry.topic, static_cast<int>(entry.count));
  if (!topic_totals.empty()) atomicAdd(as_atomic(&topic_totals[entry.topic]), entry.count);
}

__global__ void __launch_bounds__(kWordThreads)
    gather_entries(WordCounts counts, CountEntry* entries, std::uint64_t* listed) {
  for_each_word(counts.words, [&](std::uint32_t word) {
    const CountTable table = counts.of(word);
    for (std::uint32_t slot = lane(); slot < table.size(); slot += kWarp) {
      const auto [topic, count] = table.entry(slot);
      if (count > 0)
        entries[atomicAdd(as_atomic(listed), 1)] = {word, static_cast<Topic>(topic), count};
    }
  });
}

}  // namespace

void prepare_pass(const Pass& pass, cudaStream_t stream) {
  launch("prepare", prepare, {1, kThreads}, stream, pass);
}

void accept_by_word(const Pass& pass, const TokenShard& shard, cudaStream_t stream) {
  launch("accept_words", accept_words, covering(shard.tokens.size(), kTokensPerBlock, kThreads),
         stream, pass, shard);
}

void list_word_weights(const Pass& pass, cudaStream_t stream) {
  launch("list_weights", list_weights, covering(pass.after.words, kWordsPerBlock, kWordThreads),
         stream, pass);
}

void fill_pools(const Pass& pass, cudaStream_t stream) {
  launch("draw_pools", draw_pools, covering(pass.alpha_pool.size(), kThreads, kThreads), stream,
         pass);
}

void propose_by_word(const Pass& pass, const TokenShard& shard, alias::Sampler sampler,
                     cudaStream_t stream) {
  const std::size_t words = pass.after.words;
  const Propose propose{shard.tokens.data(), shard.word_ranks.data(), pass.labels.data(),
                        view_of(pass.smoothing_pool), pass.word_stream};
  alias::cuda::for_each_sample(pass.rows.first(pass.labels.size()),
                               {pass.table_offsets.first(words + 1), pass.table_sizes.first(words)},
                               shard.word_starts.data(), shard.tokens.size(), sampler, propose,
                               stream);
}

void count_by_word(const PassMemory& memory, const TokenShard& shard, cudaStream_t stream) {
  launch("count_words", count_words, covering(shard.tokens.size(), kTokensPerBlock, kThreads),
         stream, memory, shard);
}

void add_entries(std::span<const CountEntry> entries, WordCounts counts,
                 std::span<std::uint64_t> topic_totals, cudaStream_t stream) {
  launch("count_entries", count_entries, covering(entries.size(), kThreads, kThreads), stream,
         entries, counts, topic_totals);
}

void list_entries(WordCounts counts, std::span<CountEntry> entries, std::uint64_t* listed,
                  cudaStream_t stream) {
  fill_bytes(entries, 0, stream);
  fill_bytes(std::span(listed, 1), 0, stream);
  launch("gather_entries", gather_entries, covering(counts.words, kWordsPerBlock, kWordThreads),
         stream, counts, entries.data(), listed);
}

void add_word_counts(WordCounts counts, CountHistogram histogram, cudaStream_t stream) {
  launch("tally_words", tally_words, covering(counts.words, kWordsPerBlock, kWordThreads), stream,
         counts, histogram);
}

}  // namespace ldatrain::lda::cuda
