#include "lda/backends/cuda/dense_sweep.hpp"
#include "lda/backends/cuda/primitives/lane_team.cuh"
#include "lda/backends/cuda/primitives/move_list.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kDenseLanes = 8;
using DenseTeam = LaneTeam<kDenseLanes>;

__device__ void note_move(const DenseTables& tables, Move move) {
  std::uint32_t* row = &tables.moves[std::uint64_t{move.word} * dense_stride(tables.topics)];
  atomicAdd(row + move.from, ~0U);
  atomicAdd(row + move.to, 1U);
  tables.is_stale[move.word] = 1;
}

/// A block of topics, in forms that take few loads. The first has counts at first, and then the
/// bits of the coefficients.
struct alignas(16) BlockBits {
  std::array<std::uint32_t, kDenseBlock> of;
};
struct alignas(16) BlockCounts {
  std::array<std::uint32_t, kDenseBlock / 2> pairs;

  __device__ float operator[](std::uint32_t j) const {
    return value_of(static_cast<RoundedCount>(pairs[j / 2] >> (16 * (j % 2))));
  }
};

/// How many of a block's running sums, all but the last, are at most `place`. It bisects by
/// choosing between values, since an index would put the array in local memory.
__device__ std::uint32_t passed_of(const std::array<float, kDenseBlock>& running, float place) {
  static_assert(kDenseBlock == 8);
  const bool four = running[3] <= place;
  const bool two = (four ? running[5] : running[1]) <= place;
  const float low = four ? running[4] : running[0];
  const float high = four ? running[6] : running[2];
  return (four ? 4 : 0) + (two ? 2 : 0) + ((two ? high : low) <= place ? 1 : 0);
}

/// A team of lanes that sweeps one piece. Each lane takes every kDenseLanes-th block of topics, and
/// so kOwn of them. It alone touches their coefficients, so lanes meet only in shuffles.
template <std::uint32_t kOwn>
class DenseWorker {
 public:
  static constexpr std::uint32_t kBlocks = kOwn * kDenseLanes;

  /// `coefficients` has kBlocks blocks, in shared memory.
  __device__ DenseWorker(const DenseTables& tables, BlockBits* coefficients)
      : tables_(tables), stride_(dense_stride(tables.topics)), coefficients_(coefficients) {}

  __device__ void count(const Topic* topics, std::uint32_t size, const float* alpha) {
#pragma unroll
    for (std::uint32_t q = 0; q < kOwn; ++q) coefficients_[block_at(q)] = {};
    DenseTeam::sync();
    for (std::uint32_t i = DenseTeam::member(); i < size; i += kDenseLanes)
      atomicAdd(&bits_of(topics[i]), 1);
    DenseTeam::sync();
    for_each_own([&](std::uint32_t k) {
      set(k, topic_weight(as_float(bits_of(k)), alpha[k], tables_.inverse_mass[k]));
    });
  }

  __device__ void restore(const std::uint32_t* kept) {
#pragma unroll
    for (std::uint32_t q = 0; q < kOwn; ++q) coefficients_[block_at(q)] = {};
    for_each_own([&](std::uint32_t k) { bits_of(k) = kept[k]; });
  }
  __device__ void keep(std::uint32_t* kept) const {
    for_each_own([&](std::uint32_t k) { kept[k] = bits_of(k); });
  }

  /// Draws tokens `begin` to `end` of the document. Each lane prepares and finishes one token of
  /// every kDenseLanes.
  __device__ void sweep(const WordId* words, Topic* topics, std::uint32_t begin, std::uint32_t end,
                        Random random) {
    for (std::uint32_t first = begin; first < end; first += kDenseLanes) {
      const std::uint32_t i = min(first + DenseTeam::member(), end - 1);
      const WordId word = words[i];
      const std::uint32_t own = topics[i];
      const float factor = own_factor(row_of(word)[own], tables_.beta);
      const float uniform = alias::unit_float(random.bits(i));
      std::uint32_t result = own;
#pragma unroll 1
      for (std::uint32_t t = 0; t < min(end - first, kDenseLanes); ++t) {
        const std::uint32_t drawn = draw(row_of(DenseTeam::from(t, word)), DenseTeam::from(t, own),
                                         DenseTeam::from(t, factor), DenseTeam::from(t, uniform));
        if (t == DenseTeam::member()) result = drawn;
      }
      DenseTeam::sync();  // every lane has read its topic
      if (result == own) continue;
      const Move move{word, static_cast<Topic>(own), static_cast<Topic>(result)};
      topics[i] = move.to;
      note_move(tables_, move);
      list_move(tables_.outbox, move);
    }
  }

 private:
  __device__ static std::uint32_t block_at(std::uint32_t q) {
    return (q * kDenseLanes) + DenseTeam::member();
  }
  __device__ static bool owns(std::uint32_t k) {
    return k / kDenseBlock % kDenseLanes == DenseTeam::member();
  }
  __device__ const RoundedCount* row_of(WordId word) const {
    return tables_.rounded.data() + (std::uint64_t{word} * stride_);
  }
  __device__ std::uint32_t& bits_of(std::uint32_t k) const {
    return coefficients_[k / kDenseBlock].of[k % kDenseBlock];
  }
  __device__ float get(std::uint32_t k) const { return std::bit_cast<float>(bits_of(k)); }
  __device__ void set(std::uint32_t k, float value) {
    bits_of(k) = std::bit_cast<std::uint32_t>(value);
  }

  template <class Visit>
  __device__ void for_each_own(const Visit& visit) const {
#pragma unroll 1
    for (std::uint32_t k = block_at(0) * kDenseBlock; k < stride_; k += kDenseLanes * kDenseBlock) {
#pragma unroll
      for (std::uint32_t j = 0; j < kDenseBlock; ++j) visit(k + j);
    }
  }

  __device__ std::uint32_t draw(const RoundedCount* row, std::uint32_t own, float factor,
                                float uniform) {
    std::array<BlockCounts, kOwn> counts{};
    // A block past the row has coefficients of zero, so any counts will do for it.
    const std::uint32_t last_block = (stride_ / kDenseBlock) - 1;
#pragma unroll
    for (std::uint32_t q = 0; q < kOwn; ++q)
      counts[q] = reinterpret_cast<const BlockCounts*>(row)[min(block_at(q), last_block)];
    float plain = 0;
    if (owns(own)) {
      const float inverse = tables_.inverse_mass[own];
      plain = without_token(get(own), inverse, tables_.alpha[own] * inverse);
      set(own, plain * factor);
    }
    std::array<std::array<float, kDenseBlock>, kOwn> running{};
    std::array<float, kOwn> starts{};
    float total = 0;
#pragma unroll
    for (std::uint32_t q = 0; q < kOwn; ++q) {
      const BlockBits coefficients = coefficients_[block_at(q)];
#pragma unroll
      for (std::uint32_t j = 0; j < kDenseBlock; ++j) {
        const float weight =
            (counts[q][j] + tables_.beta) * std::bit_cast<float>(coefficients.of[j]);
        running[q][j] = j == 0 ? weight : running[q][j - 1] + weight;
      }
#pragma unroll
      for (std::uint32_t other = 0; other < kDenseLanes; ++other) {
        if (other == DenseTeam::member()) starts[q] = total;
        total += DenseTeam::from(other, running[q][kDenseBlock - 1]);
      }
    }
    // Of the blocks that start at or before the point, the last has the highest topic.
    const float point = total * uniform;
    std::uint32_t block = block_at(0);
#pragma unroll
    for (std::uint32_t q = 1; q < kOwn; ++q) {
      if (block_at(q) > last_block || starts[q] > point) continue;
      block = block_at(q);
      starts[0] = starts[q];
      running[0] = running[q];
    }
    const Topic topic =
        dense_topic(block, passed_of(running[0], point - starts[0]), tables_.topics);
    const std::uint32_t drawn =
        DenseTeam::highest(block <= last_block && starts[0] <= point ? topic : 0);
    if (owns(own)) set(own, plain);
    if (owns(drawn)) set(drawn, get(drawn) + tables_.inverse_mass[drawn]);
    return drawn;
  }

  const DenseTables& tables_;
  std::uint32_t stride_;
  BlockBits* coefficients_;
};

__global__ void round_counts(DenseTables tables) {
  if (grid_rank() < tables.frozen.size())
    tables.rounded[grid_rank()] = rounded(tables.frozen[grid_rank()]);
}

/// A block sums its words' moves by topic, since atomics on the few totals would queue up.
__global__ void __launch_bounds__(kWordThreads) freeze_counts(DenseTables tables) {
  static_assert(kMostDenseTopics == kWordThreads);
  __shared__ std::uint64_t total_moves[kMostDenseTopics];
  total_moves[threadIdx.x] = 0;
  __syncthreads();
  const std::uint32_t stride = dense_stride(tables.topics);
  for_each_word(static_cast<std::uint32_t>(tables.is_stale.size()), [&](std::uint32_t word) {
    if (tables.is_stale[word] == 0) return;
#pragma unroll 1
    for (std::uint32_t k = lane(); k < stride; k += kWarp) {
      const std::uint64_t i = (std::uint64_t{word} * stride) + k;
      const std::uint32_t moves = tables.moves[i];
      if (moves == 0) continue;
      tables.rounded[i] = rounded(tables.frozen[i] += moves);
      tables.moves[i] = 0;
      atomicAdd(as_atomic(&total_moves[k]), std::int64_t{static_cast<std::int32_t>(moves)});
    }
    __syncwarp();
    if (lane() == 0) tables.is_stale[word] = 0;
  });
  __syncthreads();
  if (total_moves[threadIdx.x] != 0)
    atomicAdd(as_atomic(&tables.topic_totals[threadIdx.x]), total_moves[threadIdx.x]);
}

__global__ void invert_masses(DenseTables tables, float beta_sum) {
  tables.inverse_mass[threadIdx.x] = inverse_mass(tables.topic_totals[threadIdx.x], beta_sum);
}

__global__ void note_moves(std::span<const Move> moves, DenseTables tables) {
  if (grid_rank() < moves.size()) note_move(tables, moves[grid_rank()]);
}

/// Draws up to `steps` tokens of each piece, from its token `done` on.
template <std::uint32_t kOwn>
__global__ void __launch_bounds__(kTeamThreads)
    sweep_documents(DenseTables tables, BatchPart part, Random random, std::uint32_t done,
                    std::uint32_t steps) {
  __shared__ BlockBits coefficients[kTeamThreads / kDenseLanes][DenseWorker<kOwn>::kBlocks];
  const std::uint64_t number = DenseTeam::number();
  if (number >= part.pieces.size()) return;
  const PlacedPiece piece = part.pieces[number];
  if (piece.size <= done) return;
  DenseWorker<kOwn> worker(tables, coefficients[threadIdx.x / kDenseLanes]);
  Topic* topics = part.topics + piece.document_start;
  const std::uint64_t kept = number * dense_stride(tables.topics);
  const float* alpha = tables.alpha_rows.of(part.first + piece.document, tables.alpha.data());
  done == 0 ? worker.count(topics, piece.document_size, alpha) : worker.restore(&tables.kept[kept]);
  worker.sweep(part.words + piece.document_start, topics, piece.begin + done,
               piece.begin + min(piece.size, done + steps),
               random.fork(part.first + piece.document));
  if (piece.size > done + steps) worker.keep(&tables.kept[kept]);
}

__global__ void __launch_bounds__(kWordThreads)
    tally_documents(Documents documents, std::uint32_t topics, CountHistogram histogram) {
  __shared__ std::uint32_t all_counts[kWordThreads / kWarp][kMostDenseTopics];
  std::uint32_t* counts = all_counts[threadIdx.x / kWarp];
  const std::uint64_t d = grid_rank() / kWarp;
  if (d + 1 >= documents.offsets.size()) return;
  for (std::uint32_t k = lane(); k < topics; k += kWarp) counts[k] = 0;
  __syncwarp();
  const std::uint32_t end = documents.offsets[d + 1];
  for (std::uint32_t i = documents.offsets[d] + lane(); i < end; i += kWarp)
    atomicAdd(&counts[documents.topics[i]], 1);
  __syncwarp();
  for (std::uint32_t k = lane(); k < topics; k += kWarp) histogram.add(k, counts[k]);
}

}  // namespace

void round_dense(const DenseTables& tables, cudaStream_t stream) {
  launch("round_counts", round_counts, covering(tables.frozen.size(), kWordThreads, kWordThreads),
         stream, tables);
}

void freeze_dense(const DenseTables& tables, cudaStream_t stream) {
  launch("freeze_counts", freeze_counts, blocks_for_words(tables.is_stale.size()), stream, tables);
}

void prepare_dense(const DenseTables& tables, float beta_sum, cudaStream_t stream) {
  launch("invert_masses", invert_masses, {1, tables.topics}, stream, tables, beta_sum);
}

void add_dense_moves(std::span<const std::uint32_t> message, const DenseTables& tables,
                     cudaStream_t stream) {
  const std::span<const Move> moves = moves_in(message);
  launch("note_moves", note_moves, covering(moves.size(), kWordThreads, kWordThreads), stream,
         moves, tables);
}

void sweep_dense(const DenseTables& tables, const BatchPart& part, Random random,
                 cudaStream_t stream) {
  constexpr std::array kKernels = {sweep_documents<1>, sweep_documents<2>, sweep_documents<3>,
                                   sweep_documents<4>};
  static_assert(kKernels.size() * kDenseLanes * kDenseBlock == kMostDenseTopics);
  const std::uint32_t steps = steps_per_launch(tables.topics);
  for (std::uint32_t done = 0; done < part.longest; done += steps) {
    launch("sweep_documents", kKernels[(tables.topics - 1) / (kDenseLanes * kDenseBlock)],
           covering(part.pieces.size(), kTeamThreads / kDenseLanes, kTeamThreads), stream, tables,
           part, random, done, steps);
  }
}

void add_dense_documents(const Documents& documents, std::uint32_t topics, CountHistogram histogram,
                         cudaStream_t stream) {
  launch("tally_documents", tally_documents,
         covering(documents.size(), kWordThreads / kWarp, kWordThreads), stream, documents, topics,
         histogram);
}

}  // namespace ldatrain::lda::cuda
