#include "lda/backends/cpu/dense_sweeper.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/sampling/each_index.hpp"

namespace ldatrain::lda::cpu {
namespace {

using Matrix = alias::cpu::LargeArray<std::uint32_t>;

/// Calls `visit(word)` for each of `words`.
template <class Visit>
void for_each_row(std::size_t words, int threads, const Visit& visit) {
  constexpr std::size_t kWordsPerTask = 256;
  corpus::parallel_runs(words, kWordsPerTask, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t w = begin; w < end; ++w) visit(w);
  });
}

/// Sets `sparse` to the non-zero entries.
void list_entries(const Matrix& matrix, std::uint32_t topics, int threads,
                  WordTopicCounts& sparse) {
  const std::size_t stride = dense_stride(topics);
  const std::size_t words = matrix.size() / stride;
  sparse.offsets.resize(words + 1);
  for_each_row(words, threads, [&](std::size_t w) {
    const std::uint32_t* row = &matrix[w * stride];
    std::uint32_t entries = 0;
    for (std::size_t k = 0; k < stride; ++k) entries += row[k] != 0 ? 1 : 0;
    sparse.offsets[w + 1] = entries;
  });
  std::partial_sum(sparse.offsets.begin(), sparse.offsets.end(), sparse.offsets.begin());
  sparse.topics.resize(sparse.offsets.back());
  sparse.counts.resize(sparse.offsets.back());
  for_each_row(words, threads, [&](std::size_t w) {
    const std::uint32_t* row = &matrix[w * stride];
    const std::uint64_t end = sparse.offsets[w + 1];
    // Writing zeros too, and then over them, avoids a branch that could not be predicted.
    for (std::uint64_t i = sparse.offsets[w], k = 0; i < end; i += row[k++] != 0 ? 1 : 0) {
      sparse.topics[i] = static_cast<Topic>(k);
      sparse.counts[i] = row[k];
    }
  });
}

}  // namespace

DenseSweeper::DenseSweeper(const Corpus& corpus, State& state, std::uint32_t topics,
                           Batching batching, std::uint64_t seed, int threads)
    : corpus_(corpus),
      topics_(topics),
      seed_(seed),
      threads_(threads),
      used_words_(state.word_topic.used_words()),
      token_topics_(state.topics),
      word_topic_(corpus.vocabulary.size() * dense_stride(topics)),
      rounded_(word_topic_.size()),
      kept_(corpus, state.topics, topics, batching, threads),
      batches_(plan_batches(corpus, batching, kMostDenseLanes, threads)),
      topic_totals_(state.word_topic.topic_totals(topics)),
      moves_(topics, threads) {
  for_each_row(state.word_topic.words(), threads, [&](std::size_t w) {
    const CountRow row = state.word_topic.row(w);
    for (std::size_t i = 0; i < row.topics.size(); ++i) {
      const std::size_t place = (w * dense_stride(topics)) + row.topics[i];
      rounded_[place] = rounded(word_topic_[place] = row.counts[i]);
    }
  });
}

void DenseSweeper::sweep(std::uint32_t iteration, const Priors& priors, AlphaRowsView alpha) {
  DenseBatch batch(corpus_, token_topics_, kept_, rounded_.data(), priors,
                   stream(seed_, iteration, Purpose::kSweep));
  batch.alpha_rows = alpha;
  for (const BatchTasks& tasks : batches_) {
    batch.set_totals(topic_totals_, priors.beta_sum(used_words_));
    corpus::parallel_for(tasks.size(), threads_, [&](std::size_t task, std::size_t thread) {
      sweep_dense(batch, tasks[task], moves_.of(thread));
    });
    moves_.flush(*corpus_.team, topic_totals_,
                 [this](std::span<const Move> moves) { apply(moves); });
  }
}

void DenseSweeper::read_counts(WordTopicCounts& out) const {
  list_entries(word_topic_, topics_, threads_, out);
}

void DenseSweeper::apply(std::span<const Move> moves) {
  const std::size_t stride = dense_stride(topics_);
  std::uint32_t* matrix = word_topic_.data();
  RoundedCount* copy = rounded_.data();
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    if (i + kAhead < moves.size()) {
      const Move coming = moves[i + kAhead];
      for (const Topic k : {coming.from, coming.to}) {
        __builtin_prefetch(&matrix[(coming.word * stride) + k], 1);
        __builtin_prefetch(&copy[(coming.word * stride) + k], 1);
      }
    }
    const Move move = moves[i];
    const std::size_t row = move.word * stride;
    copy[row + move.from] = rounded(--matrix[row + move.from]);
    copy[row + move.to] = rounded(++matrix[row + move.to]);
  }
}

WordTopicCounts count_in_matrix(const Corpus& corpus, std::span<const Topic> token_topics,
                                std::span<const Anchor> anchors, std::uint32_t topics,
                                int threads) {
  const std::size_t stride = dense_stride(topics);
  Matrix matrix(corpus.vocabulary.size() * stride);
  for_each_index(token_topics.size(), threads, [&](std::uint64_t i) {
    std::atomic_ref(matrix[(corpus.words[i] * stride) + token_topics[i]])
        .fetch_add(1, std::memory_order_relaxed);
  });
  for (const auto& [word, topic, count] : anchors) matrix[(word * stride) + topic] += count;
  WordTopicCounts counts;
  list_entries(matrix, topics, threads, counts);
  return counts;
}

}  // namespace ldatrain::lda::cpu
