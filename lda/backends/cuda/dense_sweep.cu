#include "lda/backends/cuda/dense_sweep.hpp"
#include "lda/backends/cuda/primitives/warp.cuh"

namespace ldatrain::lda::cuda {
namespace {

/// Small, so that a batch of few documents still spreads over the multiprocessors.
constexpr std::uint32_t kDenseThreads = 64;

/// kDenseParts lanes that sweep one document. Each lane alone keeps the counts, coefficients and
/// running sums of its own part's topics, in shared memory, so lanes meet only in shuffles.
class DenseWorker {
 public:
  static constexpr std::uint32_t kBytesPerTopic = 12;

  __device__ explicit DenseWorker(const DenseTables& tables)
      : tables_(tables),
        blocks_(dense_stride(tables.topics) / kDenseParts),
        counts_(alias::cuda::dynamic_shared<std::uint32_t>() + threadIdx.x),
        coefficients_(reinterpret_cast<float*>(counts_ + at(blocks_))),
        running_(coefficients_ + at(blocks_)) {}

  __device__ void sweep(const WordId* words, Topic* topics, std::uint32_t size, Random random) {
    for (std::uint32_t b = 0; b < blocks_; ++b) counts_[at(b)] = 0;
    for (std::uint32_t i = 0; i < size; ++i) {
      if (owns(topics[i])) ++counts_[at(topics[i] / kDenseParts)];
    }
    for (std::uint32_t b = 0; b < blocks_; ++b) change_count(b, 0);
    for (std::uint32_t i = 0; i < size; ++i) {
      const std::uint64_t row = std::uint64_t{words[i]} * blocks_ * kDenseParts;
      const Topic own = topics[i];
      const Topic drawn = draw(tables_.frozen.data() + row, own, alias::unit_float(random.bits(i)));
      __syncwarp(mask());  // every lane has read topics[i]
      if (drawn == own || part() != 0) continue;
      topics[i] = drawn;
      atomicAdd(&tables_.live[row + own], ~0U);
      atomicAdd(&tables_.live[row + drawn], 1U);
      atomicAdd(as_atomic(&tables_.topic_totals[own]), ~0ULL);
      atomicAdd(as_atomic(&tables_.topic_totals[drawn]), 1ULL);
      tables_.is_stale[words[i]] = 1;
    }
  }

 private:
  __device__ static std::uint32_t part() { return threadIdx.x % kDenseParts; }
  __device__ static std::uint32_t mask() { return ((1U << kDenseParts) - 1) << (lane() - part()); }
  __device__ static bool owns(Topic k) { return k % kDenseParts == part(); }
  /// The place of this lane's topic in block `b`. Each lane has a bank to itself.
  __device__ static std::uint32_t at(std::uint32_t b) { return b * kDenseThreads; }

  __device__ void change_count(std::uint32_t b, int tokens) {
    const std::uint32_t k = (b * kDenseParts) + part();
    coefficients_[at(b)] =
        topic_weight(as_float(counts_[at(b)] += tokens), tables_.alpha[k], tables_.inverse_mass[k]);
  }

  __device__ Topic draw(const std::uint32_t* row, Topic own, float uniform) {
    if (owns(own)) change_count(own / kDenseParts, -1);
    float sum = 0;
    for (std::uint32_t b = 0; b < blocks_; ++b) {
      const std::uint32_t k = (b * kDenseParts) + part();
      float coefficient = coefficients_[at(b)];
      if (k == own) coefficient = own_coefficient(coefficient, row[k], tables_.beta);
      running_[at(b)] = sum += word_factor(row[k], tables_.beta) * coefficient;
    }
    std::array<float, kDenseParts> parts{};
    for (std::uint32_t p = 0; p < kDenseParts; ++p)
      parts[p] = __shfl_sync(mask(), sum, static_cast<int>(p), kDenseParts);
    const DensePoint point = locate(parts, uniform);
    std::uint32_t passed = 0;
    for (std::uint32_t b = 0; b + 1 < blocks_; ++b)
      passed += running_[at(b)] <= point.place ? 1 : 0;
    passed = __shfl_sync(mask(), passed, static_cast<int>(point.part), kDenseParts);
    const Topic drawn = dense_topic(point.part, passed, tables_.topics);
    if (owns(drawn)) change_count(drawn / kDenseParts, 1);
    return drawn;
  }

  const DenseTables& tables_;
  std::uint32_t blocks_;  ///< The topics of a part.
  std::uint32_t* counts_;
  float* coefficients_;
  float* running_;
};

__global__ void __launch_bounds__(kWordThreads) freeze_counts(DenseTables tables, float beta_sum) {
  for (std::uint32_t k = threadIdx.x; blockIdx.x == 0 && k < tables.topics; k += kWordThreads)
    tables.inverse_mass[k] = inverse_mass(tables.topic_totals[k], beta_sum);
  const std::uint64_t stride = dense_stride(tables.topics);
  for_each_word(static_cast<std::uint32_t>(tables.is_stale.size()), [&](std::uint32_t word) {
    if (tables.is_stale[word] == 0) return;
    for (std::uint32_t k = lane(); k < stride; k += kWarp)
      tables.frozen[(word * stride) + k] = tables.live[(word * stride) + k];
    __syncwarp();
    if (lane() == 0) tables.is_stale[word] = 0;
  });
}

__global__ void __launch_bounds__(kDenseThreads)
    sweep_documents(DenseTables tables, Documents documents, std::uint64_t first, Random random) {
  const std::uint64_t d = grid_rank() / kDenseParts;
  if (d + 1 >= documents.offsets.size()) return;
  const std::uint32_t begin = documents.offsets[d];
  DenseWorker(tables).sweep(documents.words.data() + begin, documents.topics.data() + begin,
                            documents.offsets[d + 1] - begin,
                            random.fork(first + (d * kDenseBatches)));
}

}  // namespace

void start_dense_batch(const DenseTables& tables, float beta_sum, cudaStream_t stream) {
  launch("freeze_counts", freeze_counts,
         covering(tables.is_stale.size(), kWordsPerBlock, kWordThreads), stream, tables, beta_sum);
}

void sweep_dense(const DenseTables& tables, const Documents& documents, std::uint64_t first,
                 Random random, cudaStream_t stream) {
  alias::cuda::Shape shape =
      covering(documents.offsets.size() - 1, kDenseThreads / kDenseParts, kDenseThreads);
  shape.shared_bytes =
      DenseWorker::kBytesPerTopic * kDenseThreads * (dense_stride(tables.topics) / kDenseParts);
  launch("sweep_documents", sweep_documents, shape, stream, tables, documents, first, random);
}

}  // namespace ldatrain::lda::cuda
