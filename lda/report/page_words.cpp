#include "lda/report/page_data.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/base/special.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kSearchedWords = 20'000;
constexpr std::size_t kTopicsOfSearchedWord = 4;
constexpr std::size_t kWordBytes = 100;
constexpr std::size_t kRowsPerTask = 512;

/// One n_wk, by its index in the model's counts.
struct CountCell {
  std::uint64_t index;
  WordId word;
};

/// Marks the cells of one topic that are among the most relevant (Sievert and Shirley 2014) at any
/// step. Up to a constant, relevance is log n_wk - (1 - lambda) log n_w.
void mark_relevant(std::span<const CountCell> cells, const WordTopicCounts& counts,
                   std::span<const double> log_totals, std::span<std::uint8_t> marks) {
  struct Scored {
    double relevance;
    double log_count;
    CountCell cell;
  };
  std::vector<Scored> words;
  for (const CountCell cell : cells) {
    words.push_back({0, portable_log<double>(counts.counts[cell.index]), cell});
  }
  const auto listed = std::span(words).first(std::min(words.size(), kListedWords));
  for (int step = 0; step <= kRelevanceSteps; ++step) {
    const double weight = static_cast<double>(step) / kRelevanceSteps;
    for (Scored& s : words) s.relevance = s.log_count - (weight * log_totals[s.cell.word]);
    std::ranges::partial_sort(words, words.begin() + std::ssize(listed), {}, [](const Scored& s) {
      return std::tuple(-s.relevance, -s.log_count, s.cell.word);
    });
    for (const Scored& s : listed) marks[s.cell.index] = 1;
  }
}

void mark_main_topics(WordId word, const WordTopicCounts& counts, const ShownTopics& shown,
                      std::span<std::uint8_t> marks) {
  std::vector<std::uint64_t> cells;
  for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
    if (shown.places[counts.topics[i]] != ShownTopics::kHidden) cells.push_back(i);
  }
  std::vector<std::uint64_t> best(std::min(cells.size(), kTopicsOfSearchedWord));
  std::ranges::partial_sort_copy(cells, best, [&](std::uint64_t a, std::uint64_t b) {
    return std::pair(counts.counts[b], a) < std::pair(counts.counts[a], b);
  });
  for (const std::uint64_t i : best) marks[i] = 1;
}

}  // namespace

std::string words_json(const Model& model, const ShownTopics& shown, int threads) {
  const WordTopicCounts& counts = model.summed_counts();
  const std::vector<std::uint64_t> totals = counts.word_totals();
  std::vector<double> log_totals(totals.size());
  std::vector<std::size_t> sizes(model.topics());
  for (const Topic k : counts.topics) ++sizes[k];
  std::vector<std::vector<CountCell>> cells(shown.size());
  for (const Topic k : shown.topics) cells[shown.places[k]].reserve(sizes[k]);
  for (WordId word = 0; word < counts.words(); ++word) {
    if (totals[word] > 0) log_totals[word] = portable_log(static_cast<double>(totals[word]));
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
      const std::uint32_t place = shown.places[counts.topics[i]];
      if (place != ShownTopics::kHidden) cells[place].push_back({i, word});
    }
  }
  std::vector<std::uint8_t> marks(counts.counts.size());
  corpus::parallel_for(shown.size(), threads, [&](std::size_t place, std::size_t) {
    mark_relevant(cells[place], counts, log_totals, marks);
  });
  cells.clear();

  std::vector<WordId> order(counts.words());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](WordId word) { return std::pair(~totals[word], word); });
  std::vector<std::string> texts((order.size() + kRowsPerTask - 1) / kRowsPerTask);
  corpus::parallel_runs(
      order.size(), kRowsPerTask, threads, [&](std::size_t begin, std::size_t end) {
        Json rows = Json::array();
        for (std::size_t rank = begin; rank < end; ++rank) {
          const WordId word = order[rank];
          if (rank < kSearchedWords) mark_main_topics(word, counts, shown, marks);
          Json row = Json::array(
              {shortened(model.as_written(word), kWordBytes), totals[word] / model.samples()});
          for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
            if (marks[i] == 0) continue;
            row.push_back(shown.places[counts.topics[i]]);
            row.push_back(mean_count(model, counts.counts[i]));
          }
          if (row.size() > 2) rows.push_back(std::move(row));
        }
        texts[begin / kRowsPerTask] = json_text(rows);
      });
  return joined_arrays(texts);
}

}  // namespace ldatrain::lda
