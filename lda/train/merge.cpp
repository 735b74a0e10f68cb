#include "lda/train/merge.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>

#include "corpus/base/parallel.hpp"
#include "lda/base/ranges.hpp"
#include "lda/base/special.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {
namespace {

/// Whole numbers of 1/256 nat, modulo 2^64, so that the order of a sum cannot matter.
using Nats = std::uint64_t;

class XLogX {
 public:
  XLogX() : small_(1 << 13) {
    for (std::size_t x = 1; x < small_.size(); ++x) small_[x] = compute(x);
  }

  Nats operator()(std::uint64_t x) const { return x < small_.size() ? small_[x] : compute(x); }
  /// The f of plan_merges().
  Nats pooled(std::uint64_t x, std::uint64_t y) const {
    return (*this)(x + y) - (*this)(x) - (*this)(y);
  }

 private:
  static Nats compute(std::uint64_t x) {
    const auto real = static_cast<double>(x);
    return static_cast<Nats>(std::llround(256 * real * portable_log(real)));
  }

  std::vector<Nats> small_;
};

/// The non-zero counts of this process's documents and of its part of the words, a row for each.
class CountRows {
 public:
  struct Entry {
    std::uint32_t topic;
    std::uint32_t count;
  };

  CountRows(const Corpus& corpus, const State& state, std::uint32_t topics) : rows_of_(topics) {
    const WordTopicCounts& words = state.word_topic;
    for (std::size_t w = corpus.team->rank(); w < words.words(); w += corpus.team->size()) {
      const CountRow row = words.row(w);
      for (std::size_t i = 0; i < row.topics.size(); ++i) add(row.topics[i], row.counts[i]);
      end_row();
    }
    Tally tally(topics);
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      for (const Topic k : of_document(corpus, state.topics, d)) tally.add(k);
      tally.drain([this](Topic k, std::uint32_t count) { add(k, count); });
      end_row();
    }
  }

  std::size_t size() const { return sizes_.size(); }
  std::span<const Entry> row(std::size_t r) const { return {&entries_[starts_[r]], sizes_[r]}; }
  std::span<const std::uint32_t> rows_of(std::uint32_t topic) const { return rows_of_[topic]; }

  void merge(std::uint32_t into, std::uint32_t from) {
    for (const std::uint32_t r : std::exchange(rows_of_[from], {})) {
      const std::span entries(&entries_[starts_[r]], sizes_[r]);
      const auto source = std::ranges::find(entries, from, &Entry::topic);
      const auto target = std::ranges::find(entries, into, &Entry::topic);
      if (target == entries.end()) {
        source->topic = into;
        rows_of_[into].push_back(r);
      } else {
        target->count += source->count;
        *source = entries[--sizes_[r]];
      }
    }
  }

 private:
  void add(std::uint32_t topic, std::uint32_t count) { entries_.push_back({topic, count}); }

  /// A row of one topic has no pair, and never will.
  void end_row() {
    const std::size_t size = entries_.size() - starts_.back();
    if (size < 2) {
      entries_.resize(starts_.back());
      return;
    }
    for (const Entry entry : std::span(entries_).last(size))
      rows_of_[entry.topic].push_back(static_cast<std::uint32_t>(sizes_.size()));
    sizes_.push_back(static_cast<std::uint32_t>(size));
    starts_.push_back(entries_.size());
  }

  std::vector<Entry> entries_;
  std::vector<std::uint64_t> starts_ = {0};
  std::vector<std::uint32_t> sizes_;
  std::vector<std::vector<std::uint32_t>> rows_of_;  ///< By topic, the rows that have it.
};

/// What merging each pair of topics would lose, kept up to date as pairs are merged.
class MergeLosses {
 public:
  MergeLosses(const Corpus& corpus, const State& state, std::uint32_t topics, int threads)
      : team_(*corpus.team),
        topics_(topics),
        threads_(threads),
        rows_(corpus, state, topics),
        totals_(state.word_topic.topic_totals(topics)),
        losses_(std::size_t{topics} * topics) {
    const std::vector<Nats> overlaps =
        sum_over_rows(rows_.size(), losses_.size(), [&](std::size_t r, Nats* sums) {
          const auto row = rows_.row(r);
          for (std::size_t i = 1; i < row.size(); ++i)
            add_overlaps(row[i].count, row.first(i), sums + at(row[i].topic, 0));
        });
    for (std::uint32_t a = 0; a < topics; ++a) {
      for (std::uint32_t b = 0; b < a; ++b) set(a, b, overlaps[at(a, b)] + overlaps[at(b, a)]);
    }
  }

  std::int64_t of(std::uint32_t a, std::uint32_t b) const { return losses_[at(a, b)]; }

  std::uint64_t tokens(std::uint32_t topic) const { return totals_[topic]; }
  /// Whether merging them would lose nearly as much as if they shared no word and no document.
  bool are_unrelated(std::uint32_t a, std::uint32_t b) const {
    return 6 * of(a, b) > 5 * static_cast<std::int64_t>(x_log_x_.pooled(totals_[a], totals_[b]));
  }

  void merge(std::uint32_t into, std::uint32_t from) {
    rows_.merge(into, from);
    totals_[into] += totals_[from];
    const std::span<const std::uint32_t> rows = rows_.rows_of(into);
    const std::vector<Nats> overlaps =
        sum_over_rows(rows.size(), topics_, [&](std::size_t i, Nats* sums) {
          const auto row = rows_.row(rows[i]);
          add_overlaps(std::ranges::find(row, into, &CountRows::Entry::topic)->count, row, sums);
        });
    for (std::uint32_t b = 0; b < topics_; ++b) set(into, b, overlaps[b]);
  }

 private:
  std::size_t at(std::uint32_t a, std::uint32_t b) const { return (std::size_t{a} * topics_) + b; }

  void set(std::uint32_t a, std::uint32_t b, Nats overlap) {
    losses_[at(a, b)] = losses_[at(b, a)] =
        static_cast<std::int64_t>(x_log_x_.pooled(totals_[a], totals_[b]) - overlap);
  }

  void add_overlaps(std::uint64_t count, std::span<const CountRows::Entry> others,
                    Nats* sums) const {
    const Nats own = x_log_x_(count);
    for (const CountRows::Entry other : others)
      sums[other.topic] += x_log_x_(count + other.count) - own - x_log_x_(other.count);
  }

  /// The team's total of the `size` sums that `add(i, sums)` adds to, for each i below `rows`.
  template <class Add>
  std::vector<Nats> sum_over_rows(std::size_t rows, std::size_t size, const Add& add) const {
    constexpr std::size_t kRowsPerTask = 64;
    constexpr int kMostThreads = 16;  // each has its own sums
    std::vector<std::vector<Nats>> parts(std::min(threads_, kMostThreads));
    parts.front().resize(size);
    corpus::parallel_for(alias::divide_up(rows, kRowsPerTask), static_cast<int>(parts.size()),
                         [&](std::size_t task, std::size_t thread) {
                           parts[thread].resize(size);
                           const std::size_t end = std::min(rows, (task + 1) * kRowsPerTask);
                           for (std::size_t i = task * kRowsPerTask; i < end; ++i)
                             add(i, parts[thread].data());
                         });
    std::vector<Nats> sums = std::move(parts.front());
    for (const std::vector<Nats>& part : std::span(parts).subspan(1))
      std::ranges::transform(part, sums, sums.begin(), std::plus());
    team_.sum(sums);
    return sums;
  }

  const corpus::Team& team_;
  std::uint32_t topics_;
  int threads_;
  XLogX x_log_x_;
  CountRows rows_;
  std::vector<std::uint64_t> totals_;
  std::vector<std::int64_t> losses_;  ///< [topics][topics]
};

struct Pair {
  Topic into;
  Topic from;
};

/// `survivors` rise, and start with the pinned topics.
Pair choose_pair(const MergeLosses& losses, std::span<const Topic> survivors,
                 std::uint32_t pinned) {
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  Pair best{};
  for (std::size_t j = pinned; j < survivors.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const std::int64_t loss = losses.of(survivors[j], survivors[i]);
      if (loss >= least) continue;
      least = loss;
      best = {survivors[i], survivors[j]};
    }
  }
  if (!losses.are_unrelated(best.into, best.from)) return best;
  const auto tokens = [&](Topic k) { return losses.tokens(k); };
  const bool takes_first = best.into >= pinned && tokens(best.into) < tokens(best.from);
  const Pair dissolved{std::ranges::max(survivors.subspan(pinned), {}, tokens),
                       takes_first ? best.into : best.from};
  return dissolved.into == dissolved.from ? best : dissolved;
}

}  // namespace

std::vector<Topic> plan_merges(const Corpus& corpus, const State& state, std::uint32_t topics,
                               std::uint32_t wanted, std::uint32_t pinned, int threads) {
  MergeLosses losses(corpus, state, topics, threads);
  std::vector<Topic> survivor_of(topics);
  std::iota(survivor_of.begin(), survivor_of.end(), 0);
  std::vector<Topic> survivors = survivor_of;
  while (survivors.size() > wanted) {
    const auto [into, from] = choose_pair(losses, survivors, pinned);
    losses.merge(into, from);
    std::erase(survivors, from);
    std::ranges::replace(survivor_of, from, into);
  }
  for (Topic& k : survivor_of)
    k = static_cast<Topic>(std::ranges::lower_bound(survivors, k) - survivors.begin());
  return survivor_of;
}

void renumber_topics(State& state, std::span<const Topic> numbers) {
  for (Topic& k : state.topics) k = numbers[k];
  state.word_topic = state.word_topic.renumbered(numbers);
}

void merge_topics(const Corpus& corpus, State& state, Priors& priors, std::uint32_t wanted,
                  std::uint32_t pinned, int threads) {
  const std::vector<Topic> numbers = plan_merges(
      corpus, state, static_cast<std::uint32_t>(priors.alpha.size()), wanted, pinned, threads);
  renumber_topics(state, numbers);
  std::vector<double> alpha(wanted);
  for (std::size_t k = 0; k < numbers.size(); ++k)
    alpha[numbers[k]] = std::max(alpha[numbers[k]], priors.alpha[k]);
  priors.alpha = std::move(alpha);
}

}  // namespace ldatrain::lda
