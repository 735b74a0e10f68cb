#include "lda/backends/cpu/finisher.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda::cpu {
namespace {

/// What one thread needs for a batch.
struct PieceSweeper {
  explicit PieceSweeper(const ConditionalTables& tables) {
    for (std::size_t s = 0; s < kSweepsTogether; ++s) counts.emplace_back(tables);
  }

  std::vector<DocumentCounts> counts;
  std::array<std::vector<Topic>, kSweepsTogether> before;
  std::optional<LabelSweeper> labelled;
};

}  // namespace

Finisher::Finisher(const Corpus& corpus, State& state, std::uint32_t topics, Batching batching,
                   std::uint64_t seed, int threads, const TrainingFeatures* labels)
    : corpus_(corpus),
      labels_(labels),
      seed_(seed),
      threads_(threads),
      used_words_(state.word_topic.used_words()),
      topics_(state.topics),
      topic_totals_(state.word_topic.topic_totals(topics)),
      rows_(state.word_topic, topics, threads),
      batches_(plan_batches(corpus, batching, kSweepsTogether, threads)),
      moves_(topics, threads) {}

void Finisher::sweep(std::uint32_t iteration, const Priors& priors, AlphaRowsView alpha) {
  for (const BatchTasks& tasks : batches_) {
    sweep_batch(tasks, stream(seed_, iteration, Purpose::kSweep), priors, alpha);
    moves_.flush(*corpus_.team, topic_totals_,
                 [this](std::span<const Move> moves) { rows_.apply(moves); });
    rows_.refresh(threads_);
  }
}

std::vector<Piece> Finisher::sweep_labelled(std::span<const Piece> pieces, Random random,
                                            LabelSweeper& sweeper, MoveList& moves) {
  std::vector<Piece> others;
  std::vector<Topic> before;
  for (const Piece& piece : pieces) {
    const std::uint64_t number = corpus_.first_document + piece.document;
    const std::span<const Feature> labels = labels_->of_team.of(number);
    if (labels.empty()) {
      others.push_back(piece);
      continue;
    }
    const std::span<Topic> topics = of_document(corpus_, topics_, piece.document);
    const auto words = corpus_.document(piece.document).first(piece.begin + piece.size);
    before.assign(topics.begin() + piece.begin, topics.begin() + piece.begin + piece.size);
    sweeper.sweep(rows_, labels, words, topics, piece.begin, random.fork(number));
    moves.add_changes(words.subspan(piece.begin), before.data(), &topics[piece.begin]);
  }
  return others;
}

void Finisher::sweep_batch(const BatchTasks& tasks, Random random, const Priors& priors,
                           AlphaRowsView alpha) {
  const ConditionalTables tables(priors, topic_totals_, used_words_);
  std::vector<std::optional<PieceSweeper>> workers(threads_);
  corpus::parallel_for(tasks.size(), threads_, [&](std::size_t task, std::size_t thread) {
    PieceSweeper& worker = workers[thread] ? *workers[thread] : workers[thread].emplace(tables);
    std::span<const Piece> left = tasks[task];
    std::vector<Piece> unlabelled;
    if (labels_ != nullptr) {
      LabelSweeper& sweeper =
          worker.labelled ? *worker.labelled : worker.labelled.emplace(tables, labels_->labels);
      left = unlabelled = sweep_labelled(left, random, sweeper, moves_.of(thread));
    }
    while (!left.empty()) {
      const std::span<const Piece> pieces = left.first(std::min(left.size(), kSweepsTogether));
      left = left.subspan(pieces.size());
      for (const Piece& coming : left.first(std::min(left.size(), kSweepsTogether))) {
        __builtin_prefetch(corpus_.document(coming.document).data() + coming.begin);
        __builtin_prefetch(of_document(corpus_, topics_, coming.document).data());
      }
      std::array<Sweep, kSweepsTogether> sweeps;
      for (std::size_t s = 0; s < pieces.size(); ++s) {
        const auto [d, begin, size] = pieces[s];
        const std::span<Topic> topics = of_document(corpus_, topics_, d);
        if (const float* own = alpha.of(corpus_.first_document + d, nullptr))
          worker.counts[s].use_alpha(own);
        worker.counts[s].add_all(topics);
        worker.before[s].assign(topics.begin() + begin, topics.begin() + begin + size);
        sweeps[s] = {corpus_.document(d).first(begin + size),
                     topics,
                     Counted::kInDocumentAndRows,
                     random.fork(corpus_.first_document + d),
                     &worker.counts[s],
                     begin};
      }
      // The sizes do not rise, so each call ends the last piece.
      for (std::size_t s = pieces.size(); s-- > 0;) {
        sweep_together(rows_, std::span(sweeps).first(s + 1));
        worker.counts[s].clear();
        moves_.of(thread).add_changes(sweeps[s].words.subspan(pieces[s].begin),
                                      worker.before[s].data(), &sweeps[s].topics[pieces[s].begin]);
      }
    }
  });
}

}  // namespace ldatrain::lda::cpu
