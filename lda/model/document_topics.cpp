#include "lda/model/document_topics.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {

std::vector<TopicAmount> DocumentTopics::amounts(std::size_t d) const {
  std::vector<TopicAmount> row;
  row.reserve(offsets[d + 1] - offsets[d]);
  for (std::uint64_t i = offsets[d]; i < offsets[d + 1]; ++i) row.push_back({topics[i], tokens[i]});
  return row;
}

void DocumentTopics::shares(std::size_t d, const Priors& priors, std::span<double> out) const {
  std::ranges::copy(priors.alpha, out.begin());
  priors.own.apply(features.of(d), out);
  const double total =
      static_cast<double>(length(d)) + std::accumulate(out.begin(), out.end(), 0.0);
  for (std::uint64_t i = offsets[d]; i < offsets[d + 1]; ++i) out[topics[i]] += tokens[i];
  for (double& share : out) share /= total;
}

AmountsOf counted_amounts(const Corpus& corpus, std::span<const Topic> topics,
                          std::size_t topic_count, int threads) {
  return [&corpus, topics, tallies = std::vector(threads, Tally(topic_count))](
             std::size_t d, std::size_t thread) mutable {
    std::vector<TopicAmount> amounts;
    for (const Topic topic : of_document(corpus, topics, d)) tallies[thread].add(topic);
    tallies[thread].drain([&](Topic topic, double count) { amounts.push_back({topic, count}); });
    return amounts;
  };
}

DocumentTopics collect_document_topics(const Corpus& corpus, int threads,
                                       const AmountsOf& amounts_of,
                                       const std::function<void(Range)>& prepare,
                                       std::uint64_t room) {
  constexpr std::uint64_t kTokensPerThread = std::uint64_t{1} << 16;
  DocumentTopics all{corpus.ids, corpus.offsets, {0}, {}, {}};
  all.topics.reserve(room);
  all.tokens.reserve(room);
  // The calling thread appends the rows of one run while the others find those of the next.
  std::vector<std::vector<TopicAmount>> rows;
  std::vector<std::vector<TopicAmount>> ready;
  const auto append_ready = [&] {
    for (const std::vector<TopicAmount>& row : ready) {
      for (const auto [topic, tokens] : row) {
        all.topics.push_back(topic);
        all.tokens.push_back(tokens);
      }
      all.offsets.push_back(all.topics.size());
    }
  };
  for (const Range run : split_by_work(corpus.offsets, kTokensPerThread * threads, 50)) {
    if (prepare) prepare(run);
    rows.resize(run.end - run.begin);
    corpus::parallel_for_beside(
        append_ready, rows.size(), threads,
        [&](std::size_t i, std::size_t thread) { rows[i] = amounts_of(run.begin + i, thread); });
    std::swap(rows, ready);
  }
  append_ready();
  return all;
}

}  // namespace ldatrain::lda
