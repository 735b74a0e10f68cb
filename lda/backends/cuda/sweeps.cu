#include "lda/backends/cuda/primitives/move_list.cuh"
#include "lda/backends/cuda/sweeps.cuh"

namespace ldatrain::lda::cuda {
namespace {

constexpr std::uint32_t kThreads = 256;

/// Launches the workers until each has had `steps` steps, for `count` documents or pieces.
template <class... Arguments>
void launch_workers(const char* name, void (*kernel)(Sweep, Slice, Arguments...), TeamWidth width,
                    const Sweep& sweep, std::uint64_t count, std::uint64_t steps,
                    cudaStream_t stream, const std::type_identity_t<Arguments>&... arguments) {
  const std::uint64_t workers = std::min<std::uint64_t>(sweep.workers.count, count);
  const std::uint32_t each =
      steps_per_launch(static_cast<std::uint32_t>(sweep.tables.alpha.size()));
  for (std::uint64_t done = 0; done == 0 || done < steps; done += each) {
    launch(name, kernel, covering(workers, kTeamThreads / lanes_of(width), kTeamThreads), stream,
           sweep, Slice{each, done > 0}, arguments...);
  }
}

__device__ void change(const Tallies& tallies, WordId word, Topic topic, int tokens) {
  tallies.word_topic.of(word).add(topic, tokens);
  tallies.is_stale[word] = 1;
  atomicAdd(as_atomic(&tallies.topic_totals[topic]), static_cast<long long>(tokens));
}

__device__ void make_move(const Tallies& tallies, Move move) {
  change(tallies, move.word, move.from, -1);
  change(tallies, move.word, move.to, 1);
}

__global__ void apply_moves(std::span<const Move> moves, Tallies tallies) {
  if (grid_rank() < moves.size()) make_move(tallies, moves[grid_rank()]);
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

/// One round counts the topics of a piece's document, and a second draws the piece. With a least
/// number of blocks, the compiler does not spill registers to fit more of them.
__global__ void __launch_bounds__(kTeamThreads, 1)
    finish(Sweep sweep, Slice slice, BatchPart part, Random random, Tallies tallies) {
  using Team = Worker<kRowParts>;
  if (Team::number() >= sweep.workers.count) return;
  Team worker(sweep, slice);
  LiveCounts& live = worker.cursor().live;
  const auto size_of = [&](std::uint32_t n, std::uint32_t round) {
    return round == 0 ? part.pieces[n].document_size : part.pieces[n].size;
  };
  const auto visit = [&](std::uint32_t n, std::uint32_t round, std::uint32_t begin,
                         std::uint32_t end) {
    const PlacedPiece& piece = part.pieces[n];
    Topic* topics = part.topics + piece.document_start;
    if (round == 0) {
      const float* own = sweep.alpha_rows.of(part.first + piece.document, nullptr);
      if (own != nullptr && begin == 0) live.use_alpha(own);
      for (std::uint32_t i = begin; Team::leads() && i < end; ++i) live.add(topics[i]);
      return;
    }
    worker.sweep(part.words + piece.document_start, topics, piece.begin + begin, piece.begin + end,
                 Counted::kInDocumentAndRows, random.fork(part.first + piece.document),
                 [&](WordId word, Topic from, Topic to) {
                   if (from == to) return;
                   make_move(tallies, {word, from, to});
                   list_move(tallies.outbox, {word, from, to});
                 });
  };
  worker.work(
      part.pieces.size(), [](std::uint32_t) { return 2U; }, size_of, visit,
      [&](std::uint32_t n) {
        live.clear([&](Topic k, std::uint32_t count) {
          if (part.pieces[n].ends_sweep) tallies.histogram.add(k, count);
        });
      });
}

template <std::uint32_t kLanes>
__global__ void __launch_bounds__(kTeamThreads, 1)
    infer(Sweep sweep, Slice slice, Documents documents, const InferencePlan* plans,
          std::uint64_t* worker_sums, Amounts amounts) {
  if (Worker<kLanes>::number() >= sweep.workers.count) return;
  Worker<kLanes> worker(sweep, slice);
  std::uint64_t* sums = worker_sums + Worker<kLanes>::start(sweep);
  std::uint32_t& found = worker.cursor().found;
  const auto visit = [&](std::uint32_t d, std::uint32_t round, std::uint32_t begin,
                         std::uint32_t end) {
    const InferencePlan plan = plans[d];
    worker.sweep(documents.words.data() + documents.offsets[d],
                 documents.topics.data() + documents.offsets[d], begin, end,
                 round == 0 ? Counted::kNowhere : Counted::kInDocument, plan.random.fork(round),
                 [&](WordId, Topic, Topic k) {
                   if (round >= plan.burn_in && sums[k]++ == 0)
                     amounts.topics[amounts.offsets[d] + found++] = k;
                 });
  };
  worker.work(
      documents.size(), [&](std::uint32_t d) { return plans[d].sweeps; },
      [&](std::uint32_t d, std::uint32_t) {
        return documents.offsets[d + 1] - documents.offsets[d];
      },
      visit,
      [&](std::uint32_t d) {
        worker.cursor().live.clear([](Topic, std::uint32_t) {});
        for (std::uint64_t i = amounts.offsets[d]; i < amounts.offsets[d] + found; ++i) {
          amounts.sums[i] = sums[amounts.topics[i]];
          sums[amounts.topics[i]] = 0;
        }
        amounts.sizes[d] = found;
        found = 0;
      });
}

}  // namespace

void add_moves(std::span<const std::uint32_t> message, const Tallies& tallies,
               cudaStream_t stream) {
  const std::span<const Move> moves = moves_in(message);
  launch("apply_moves", apply_moves, covering(moves.size(), kThreads, kThreads), stream, moves,
         tallies);
}

void refresh_rows(const Tallies& tallies, const WordRows& rows, cudaStream_t stream) {
  launch("refresh", refresh, blocks_for_words(tallies.word_topic.words), stream, tallies, rows);
}

void prepare_conditional(const ConditionalMemory& tables, const std::uint64_t* topic_totals,
                         float beta_sum, float* weights, cudaStream_t stream) {
  launch("prepare_batch", prepare_batch, {1, kThreads}, stream, tables, topic_totals, beta_sum,
         weights);
}

void finish_documents(const Sweep& sweep, const BatchPart& part, Random random,
                      const Tallies& tallies, cudaStream_t stream) {
  launch_workers("finish", finish, TeamWidth::kNarrow, sweep, part.pieces.size(), part.most_steps,
                 stream, part, random, tallies);
}

void infer_documents(const Sweep& sweep, const Documents& documents, const InferencePlan* plans,
                     std::uint64_t most_draws, std::uint64_t* worker_sums, const Amounts& amounts,
                     cudaStream_t stream) {
  const TeamWidth width =
      width_for(std::min<std::uint64_t>(sweep.workers.count, documents.size()), infer<kWarp>);
  launch_workers("infer", width == TeamWidth::kWide ? infer<kWarp> : infer<kRowParts>, width, sweep,
                 documents.size(), most_draws, stream, documents, plans, worker_sums, amounts);
}

}  // namespace ldatrain::lda::cuda
