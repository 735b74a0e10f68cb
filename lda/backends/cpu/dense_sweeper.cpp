#include "lda/backends/cpu/dense_sweeper.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/sampling/each_index.hpp"

namespace ldatrain::lda::cpu {
namespace {

/// Calls `visit(word)` for each of `words`.
template <class Visit>
void for_each_row(std::size_t words, int threads, const Visit& visit) {
  constexpr std::size_t kWordsPerTask = 256;
  corpus::parallel_runs(words, kWordsPerTask, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t w = begin; w < end; ++w) visit(w);
  });
}

/// RoundedCount holds every count up to this one.
constexpr std::uint32_t kMostExactCount = 256;

std::uint32_t count_of(std::uint32_t count) { return count; }
std::uint32_t count_of(RoundedCount count) { return static_cast<std::int32_t>(value_of(count)); }

/// Sets `sparse` to the non-zero entries of the rows that `with_row(word, use)` gives to `use`.
template <class WithRow>
void list_entries(std::size_t words, const WithRow& with_row, int threads,
                  WordTopicCounts& sparse) {
  sparse.offsets.resize(words + 1);
  for_each_row(words, threads, [&](std::size_t w) {
    with_row(w, [&](auto row) {
      std::uint32_t entries = 0;
      for (const auto count : row) entries += count != 0 ? 1 : 0;
      sparse.offsets[w + 1] = entries;
    });
  });
  std::partial_sum(sparse.offsets.begin(), sparse.offsets.end(), sparse.offsets.begin());
  sparse.topics.resize(sparse.offsets.back());
  sparse.counts.resize(sparse.offsets.back());
  for_each_row(words, threads, [&](std::size_t w) {
    with_row(w, [&](auto row) {
      const std::uint64_t begin = sparse.offsets[w];
      const std::uint64_t end = sparse.offsets[w + 1];
      // Writing the topics of zeros too, and then over them, avoids a branch that could not be
      // predicted.
      for (std::uint64_t i = begin, k = 0; i < end; i += row[k++] != 0 ? 1 : 0)
        sparse.topics[i] = static_cast<Topic>(k);
      for (std::uint64_t i = begin; i < end; ++i)
        sparse.counts[i] = count_of(row[sparse.topics[i]]);
    });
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
      rounded_(corpus.vocabulary.size() * dense_stride(topics)),
      frequent_(state.word_topic, kMostExactCount + 1, dense_stride(topics), threads),
      kept_(corpus, state.topics, topics, batching, threads),
      batches_(plan_batches(corpus, batching, kMostDenseLanes, threads)),
      topic_totals_(state.word_topic.topic_totals(topics)),
      moves_(topics, threads) {
  for_each_row(state.word_topic.words(), threads, [&](std::size_t w) {
    const CountRow row = state.word_topic.row(w);
    for (std::size_t i = 0; i < row.topics.size(); ++i)
      rounded_[(w * dense_stride(topics)) + row.topics[i]] = rounded(row.counts[i]);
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
    moves_.flush(*corpus_.team, topic_totals_, [this](std::span<const Move> moves) {
      frequent_.apply(moves, [this](std::span<const Move> rare) { apply_rare(rare); });
    });
    round_frequent_counts();
  }
}

void DenseSweeper::read_counts(WordTopicCounts& out) const {
  const std::size_t stride = dense_stride(topics_);
  const auto with_row = [&](std::size_t w, const auto& use) {
    const std::span<const std::uint32_t> exact = frequent_.row(static_cast<WordId>(w));
    exact.empty() ? use(std::span(&rounded_[w * stride], stride)) : use(exact);
  };
  list_entries(corpus_.vocabulary.size(), with_row, threads_, out);
}

void DenseSweeper::apply_rare(std::span<const Move> moves) {
  const std::size_t stride = dense_stride(topics_);
  RoundedCount* const matrix = rounded_.data();
  for (const Move move : moves) {
    __builtin_prefetch(&matrix[(move.word * stride) + move.from], 1);
    __builtin_prefetch(&matrix[(move.word * stride) + move.to], 1);
  }
  for (const Move move : moves) {
    RoundedCount* row = &matrix[move.word * stride];
    row[move.from] = rounded(count_of(row[move.from]) - 1);
    row[move.to] = rounded(count_of(row[move.to]) + 1);
  }
}

void DenseSweeper::round_frequent_counts() {
  frequent_.for_each_run(threads_, [this](std::span<const WordId> words) {
    for (const WordId word : words) {
      const std::span<const std::uint32_t> exact = frequent_.row(word);
      std::ranges::transform(exact, &rounded_[word * exact.size()],
                             [](std::uint32_t count) { return rounded(count); });
    }
  });
}

WordTopicCounts count_in_matrix(const Corpus& corpus, std::span<const Topic> token_topics,
                                std::span<const Anchor> anchors, std::uint32_t topics,
                                int threads) {
  const std::size_t stride = dense_stride(topics);
  alias::cpu::LargeArray<std::uint32_t> matrix(corpus.vocabulary.size() * stride);
  for_each_index(token_topics.size(), threads, [&](std::uint64_t i) {
    std::atomic_ref(matrix[(corpus.words[i] * stride) + token_topics[i]])
        .fetch_add(1, std::memory_order_relaxed);
  });
  for (const auto& [word, topic, count] : anchors) matrix[(word * stride) + topic] += count;
  WordTopicCounts counts;
  const auto with_row = [&](std::size_t w, const auto& use) {
    use(std::span(&matrix[w * stride], stride));
  };
  list_entries(corpus.vocabulary.size(), with_row, threads, counts);
  return counts;
}

}  // namespace ldatrain::lda::cpu
