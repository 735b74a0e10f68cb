#include "lda/backends/cpu/finisher.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <optional>

#include "corpus/base/parallel.hpp"
#include "lda/backends/cpu/conditional.hpp"

namespace ldatrain::lda::cpu {

Finisher::Finisher(const Corpus& corpus, State state, std::uint32_t topics, std::uint64_t seed,
                   int threads)
    : corpus_(corpus),
      seed_(seed),
      threads_(threads),
      used_words_(state.word_topic.used_words()),
      topics_(std::move(state.topics)),
      topic_totals_(state.word_topic.topic_totals(topics)),
      rows_(state.word_topic, topics),
      moves_(threads, std::vector<Moves>(std::bit_ceil(32U * threads))) {}

void Finisher::sweep(std::uint32_t iteration, const Priors& priors) {
  const std::uint64_t documents = corpus_.team->total(corpus_.documents());
  for (std::size_t batch = 0; batch < std::min<std::uint64_t>(kBatches, documents); ++batch) {
    sweep_batch(batch, iteration, priors);
    if (corpus_.team->size() > 1) share_moves();
    apply_moves();
  }
}

void Finisher::sweep_batch(std::size_t batch, std::uint32_t iteration, const Priors& priors) {
  const ConditionalTables tables(priors, topic_totals_, used_words_);
  const Random random = stream(seed_, iteration, Purpose::kSweep);
  struct Worker {
    DocumentCounts counts;
    std::vector<Topic> before;
    std::vector<std::uint64_t> change;  ///< To n_k, modulo 2^64.
  };
  std::vector<std::optional<Worker>> workers(threads_);

  const std::size_t first = (batch + kBatches - (corpus_.first_document % kBatches)) % kBatches;
  const std::size_t documents = (corpus_.documents() + kBatches - 1 - first) / kBatches;
  const std::size_t tasks = std::min(documents, std::size_t{32} * threads_);
  corpus::parallel_for(tasks, threads_, [&](std::size_t task, std::size_t thread) {
    std::optional<Worker>& slot = workers[thread];
    Worker& worker = slot ? *slot
                          : slot.emplace(DocumentCounts(tables), std::vector<Topic>(),
                                         std::vector<std::uint64_t>(topic_totals_.size()));
    for (std::size_t n = documents * task / tasks; n < documents * (task + 1) / tasks; ++n) {
      const std::size_t d = first + (n * kBatches);
      const std::span<const WordId> words = corpus_.document(d);
      const std::span<Topic> topics = of_document(corpus_, topics_, d);
      worker.before.assign(topics.begin(), topics.end());
      for (const Topic k : topics) worker.counts.add(k);
      sweep_document(rows_, words, topics, Counted::kInDocumentAndRows,
                     random.fork(corpus_.first_document + d), worker.counts);
      worker.counts.clear();
      for (std::size_t i = 0; i < words.size(); ++i) {
        if (topics[i] == worker.before[i]) continue;
        file_move({words[i], worker.before[i], topics[i]}, moves_[thread]);
        --worker.change[worker.before[i]];
        ++worker.change[topics[i]];
      }
    }
  });
  for (const std::optional<Worker>& worker : workers) {
    if (!worker) continue;
    std::ranges::transform(topic_totals_, worker->change, topic_totals_.begin(), std::plus());
  }
}

// Four neighbouring words share a cache line of extents, so they go to one task.
void Finisher::file_move(Move move, std::vector<Moves>& moves) {
  moves[(move.word / 4) & (moves.size() - 1)].list.push_back(move);
}

void Finisher::share_moves() {
  std::string own;
  for (const std::vector<Moves>& made : moves_) {
    for (const Moves& moves : made) corpus::pack(own, moves.list);
  }
  std::vector<std::string> all = corpus_.team->gather(own);
  all[corpus_.team->rank()].clear();
  for (std::string_view message : all) {
    while (!message.empty()) {
      for (const Move move : corpus::unpack<std::vector<Move>>(message)) {
        file_move(move, moves_.front());
        --topic_totals_[move.from];
        ++topic_totals_[move.to];
      }
    }
  }
}

// Rows are kept sorted, so they end the same in whatever order the moves come.
void Finisher::apply_moves() {
  corpus::parallel_for(moves_.front().size(), threads_, [&](std::size_t task, std::size_t) {
    for (std::vector<Moves>& made : moves_) {
      std::vector<Move>& list = made[task].list;
      for (std::size_t i = 0; i < list.size(); ++i) {
        constexpr std::size_t kAhead = 4;
        const WordRows::View coming = rows_.row(list[std::min(i + kAhead, list.size() - 1)].word);
        __builtin_prefetch(coming.topics + (coming.size / 2));
        __builtin_prefetch(coming.counts + (coming.size / 2));
        rows_.move(list[i].word, list[i].from, list[i].to);
      }
      list.clear();
    }
  });
}

}  // namespace ldatrain::lda::cpu
