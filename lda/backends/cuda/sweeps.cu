#include "lda/backends/cuda/primitives/warp.cuh"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kThreads = 256;

/// Small, so that a batch of few documents still spreads over the multiprocessors.
constexpr std::uint32_t kWorkerThreads = 32;

/// kRowParts lanes, each with a part of a word's row. The first alone keeps the live counts.
class Worker {
 public:
  __device__ explicit Worker(const Sweep& sweep)
      : rows_(sweep.rows),
        live_(
            {static_cast<std::uint32_t>(sweep.tables.alpha.size()), sweep.beta,
             *sweep.tables.prior_mass, sweep.tables.alpha.data(), sweep.tables.inverse_mass.data(),
             sweep.tables.prior_table.data()},
            {sweep.workers.memory.counts + start(sweep), sweep.workers.memory.listed + start(sweep),
             sweep.workers.memory.seen + start(sweep)}) {}

  __device__ static std::uint32_t number() {
    return static_cast<std::uint32_t>(grid_rank() / kRowParts);
  }
  /// Of this worker's part, in an array by worker and topic.
  __device__ static std::uint64_t start(const Sweep& sweep) {
    return number() * sweep.tables.alpha.size();
  }
  __device__ static bool leads() { return part() == 0; }

  /// For the leading lane.
  __device__ LiveCounts& live() { return live_; }

  /// What cpu::sweep_document() does. The leading lane calls `moved(i, from, to)` for each token.
  template <class Moved>
  __device__ void sweep(const WordId* words, Topic* topics, std::uint32_t size, Counted counted,
                        Random random, const Moved& moved) {
    for (std::uint32_t i = 0; i < size; ++i) {
      std::uint32_t old = 0;
      if (leads() && counted != Counted::kNowhere)
        live_.remove(static_cast<Topic>(old = topics[i]));
      __syncwarp(mask());
      const std::uint32_t own = counted == Counted::kInDocumentAndRows ? from(0, old) : ~0U;
      const Topic topic = draw(words[i], own, random, i);
      __syncwarp(mask());
      if (leads()) {
        live_.add(topics[i] = topic);
        moved(i, static_cast<Topic>(old), topic);
      }
    }
  }

 private:
  __device__ static std::uint32_t part() { return threadIdx.x % kRowParts; }
  __device__ static std::uint32_t mask() { return ((1U << kRowParts) - 1) << (lane() - part()); }

  template <class T>
  __device__ static T from(std::uint32_t other, T value) {
    return __shfl_sync(mask(), value, static_cast<int>(other), kRowParts);
  }

  /// Token i's topic, in the leading lane. `own` is a topic that the row has one too many of.
  __device__ Topic draw(WordId word, std::uint32_t own, Random random, std::uint32_t i) const {
    const Topic* topics = rows_.topics.data() + rows_.offsets[word];
    const std::uint32_t* counts = rows_.counts.data() + rows_.offsets[word];
    const std::uint32_t size = rows_.sizes[word];
    const auto weight = [&](std::uint32_t entry) {
      return as_float(counts[entry] - (topics[entry] == own ? 1 : 0)) *
             live_.coefficient(topics[entry]);
    };
    float mass = 0;
    for (std::uint32_t entry = part(); entry < size; entry += kRowParts) mass += weight(entry);
    float before = 0;
    float row_mass = 0;
    for (std::uint32_t other = 0; other < kRowParts; ++other) {
      if (other == part()) before = row_mass;
      row_mass += from(other, mass);
    }
    const float point = from(0, live_.draw_point(random.bits(i), row_mass));
    if (!falls_in_row(point, row_mass)) return leads() ? live_.draw_smoothing(random.fork(i)) : 0;

    const std::uint32_t holder =
        __popc(__ballot_sync(mask(), before <= point ? 1 : 0) & mask()) - 1;
    std::uint32_t entry = part();
    if (holder == part()) {
      const float place = place_in_part(point, before, mass);
      for (float running = weight(entry); running <= place && entry + kRowParts < size;) {
        entry += kRowParts;
        running += weight(entry);
      }
    }
    return topics[from(holder, entry)];
  }

  const WordRows& rows_;
  LiveCounts live_;
};

/// Calls `visit(worker, d, begin, size)` for each of this worker's documents.
template <class Visit>
__device__ void for_each_document(const Sweep& sweep, const Documents& documents,
                                  const Visit& visit) {
  if (Worker::number() >= sweep.workers.count) return;
  Worker worker(sweep);
  for (std::uint32_t d = Worker::number(); d + 1 < documents.offsets.size();
       d += sweep.workers.count) {
    visit(worker, d, documents.offsets[d], documents.offsets[d + 1] - documents.offsets[d]);
  }
}

alias::cuda::Shape workers_for(const Sweep& sweep, const Documents& documents) {
  return covering(std::min<std::uint64_t>(sweep.workers.count, documents.offsets.size() - 1),
                  kWorkerThreads / kRowParts, kWorkerThreads);
}

__device__ void change(const Tallies& tallies, WordId word, Topic topic, int tokens) {
  tallies.word_topic.of(word).add(topic, tokens);
  tallies.is_stale[word] = 1;
  atomicAdd(as_atomic(&tallies.topic_totals[topic]), static_cast<long long>(tokens));
}

__global__ void count_tokens(Documents documents, Tallies tallies) {
  const std::uint64_t i = grid_rank();
  if (i < documents.words.size()) change(tallies, documents.words[i], documents.topics[i], 1);
}

__global__ void __launch_bounds__(kWordThreads) refresh(Tallies tallies, WordRows rows) {
  for_each_word(tallies.word_topic.words, [&](std::uint32_t word) {
    if (tallies.is_stale[word] == 0) return;
    const CountTable table = tallies.word_topic.of(word);
    const std::uint64_t start = rows.offsets[word];
    const std::uint32_t size =
        list_counts(table, [&](std::uint32_t place, CountTable::Entry entry) {
          rows.topics[start + place] = static_cast<Topic>(entry.topic);
          rows.counts[start + place] = entry.count;
        });
    if (lane() == 0) {
      rows.sizes[word] = size;
      tallies.is_stale[word] = 0;
    }
    if (table.is_dense()) return;
    // Topics that have fallen to zero must give up their slots before the next batch.
    clear_counts(table);
    __syncwarp();
    for (std::uint32_t i = lane(); i < size; i += kWarp) {
      table.add(rows.topics[start + i], static_cast<int>(rows.counts[start + i]));
    }
  });
}

__global__ void prepare_batch(ConditionalMemory tables, const std::uint64_t* topic_totals,
                              float beta_sum, float* weights) {
  const auto topics = static_cast<std::uint32_t>(tables.alpha.size());
  for (std::uint32_t k = threadIdx.x; k < topics; k += blockDim.x) {
    tables.inverse_mass[k] = inverse_mass(topic_totals[k], beta_sum);
    weights[k] = tables.alpha[k] * tables.inverse_mass[k];
  }
  __syncthreads();
  if (threadIdx.x >= kWarp) return;
  const float sum = warp_sum_over_topics(weights, topics);
  if (threadIdx.x == 0) *tables.prior_mass = sum;
}

__global__ void finish(Sweep sweep, Documents documents, std::uint64_t first, Random random,
                       Tallies tallies) {
  for_each_document(
      sweep, documents,
      [&](Worker& worker, std::uint32_t d, std::uint32_t begin, std::uint32_t size) {
        const WordId* words = documents.words.data() + begin;
        Topic* topics = documents.topics.data() + begin;
        for (std::uint32_t i = 0; Worker::leads() && i < size; ++i) worker.live().add(topics[i]);
        worker.sweep(words, topics, size, Counted::kInDocumentAndRows,
                     random.fork(first + (d * kBatches)),
                     [&](std::uint32_t i, Topic from, Topic to) {
                       if (from == to) return;
                       change(tallies, words[i], from, -1);
                       change(tallies, words[i], to, 1);
                     });
        worker.live().clear([&](Topic k, std::uint32_t count) { tallies.histogram.add(k, count); });
      });
}

__global__ void infer(Sweep sweep, Documents documents, const InferencePlan* plans,
                      std::uint64_t* worker_sums, Amounts amounts) {
  for_each_document(sweep, documents,
                    [&](Worker& worker, std::uint32_t d, std::uint32_t begin, std::uint32_t size) {
                      const InferencePlan plan = plans[d];
                      std::uint64_t* sums = worker_sums + Worker::start(sweep);
                      Topic* found = amounts.topics.data() + amounts.offsets[d];
                      std::uint32_t listed = 0;
                      for (std::uint32_t round = 0; round < plan.sweeps; ++round) {
                        worker.sweep(documents.words.data() + begin,
                                     documents.topics.data() + begin, size,
                                     round == 0 ? Counted::kNowhere : Counted::kInDocument,
                                     plan.random.fork(round), [&](std::uint32_t, Topic, Topic k) {
                                       if (round >= plan.burn_in && sums[k]++ == 0)
                                         found[listed++] = k;
                                     });
                      }
                      if (!Worker::leads()) return;
                      worker.live().clear([](Topic, std::uint32_t) {});
                      amounts.sizes[d] = listed;
                      for (std::uint32_t i = 0; i < listed; ++i) {
                        amounts.sums[amounts.offsets[d] + i] = sums[found[i]];
                        sums[found[i]] = 0;
                      }
                    });
}

}  // namespace

void count_documents(const Documents& documents, const Tallies& tallies, cudaStream_t stream) {
  launch("count_tokens", count_tokens, covering(documents.words.size(), kThreads, kThreads), stream,
         documents, tallies);
}

void refresh_rows(const Tallies& tallies, const WordRows& rows, cudaStream_t stream) {
  launch("refresh", refresh, covering(tallies.word_topic.words, kWordsPerBlock, kWordThreads),
         stream, tallies, rows);
}

void prepare_conditional(const ConditionalMemory& tables, const std::uint64_t* topic_totals,
                         float beta_sum, float* weights, cudaStream_t stream) {
  launch("prepare_batch", prepare_batch, {1, kThreads}, stream, tables, topic_totals, beta_sum,
         weights);
}

void finish_documents(const Sweep& sweep, const Documents& documents, std::uint64_t first,
                      Random random, const Tallies& tallies, cudaStream_t stream) {
  launch("finish", finish, workers_for(sweep, documents), stream, sweep, documents, first, random,
         tallies);
}

void infer_documents(const Sweep& sweep, const Documents& documents, const InferencePlan* plans,
                     std::uint64_t* worker_sums, const Amounts& amounts, cudaStream_t stream) {
  launch("infer", infer, workers_for(sweep, documents), stream, sweep, documents, plans,
         worker_sums, amounts);
}

}  // namespace ldatrain::lda::cuda
