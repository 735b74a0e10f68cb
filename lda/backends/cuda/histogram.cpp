#include "lda/backends/cuda/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "lda/backends/cuda/job.hpp"

namespace ldatrain::lda::cuda {

CountHistogram CountHistogram::take(Arena& arena, const Job& job) {
  // m different values sum to more than m^2 / 2, and the worst case shares the tokens evenly.
  const auto most_values = [](std::uint64_t sum, double rows) {
    return static_cast<std::uint64_t>(std::sqrt(2 * static_cast<double>(sum) * rows)) + 1;
  };
  const Corpus& corpus = job.corpus;
  const std::uint32_t topics = job.options.topics;
  std::uint64_t longest = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    longest = std::max(longest, corpus.document(d).size());
  const std::uint64_t keys =
      std::min({corpus.tokens(), most_values(corpus.tokens(), topics), longest * topics}) +
      most_values(std::reduce(job.share.sizes.begin(), job.share.sizes.end()), 1);
  const auto bin_count = static_cast<std::uint32_t>(keys + (keys / 4) + 1);
  return {arena.take<Bin>(bin_count).data(), bin_count};
}

void CountHistogram::read(std::vector<Bin>& found, cudaStream_t stream) const {
  std::ranges::copy_if(download(std::span(bins, size), stream), std::back_inserter(found),
                       [](const Bin& bin) { return bin.key != 0; });
}

Histograms histograms_of(std::vector<CountHistogram::Bin> bins, const Job& job,
                         std::vector<std::uint64_t> topic_totals) {
  const auto append = [](Histogram& histogram, std::uint64_t value, std::uint64_t count) {
    if (histogram.empty() || histogram.back().value != value) histogram.push_back({value, 0});
    histogram.back().count += count;
  };
  Histograms histograms{std::vector<Histogram>(topic_totals.size()),
                        job.document_sizes,
                        {},
                        {},
                        job.used_words,
                        job.corpus.tokens()};
  std::ranges::sort(bins, {}, &CountHistogram::Bin::key);
  for (const auto& [key, count] : bins) {
    const std::uint64_t row = key >> 32;
    append(
        row == CountHistogram::kWordRow ? histograms.word_topic : histograms.document_topic.at(row),
        key & 0xffffffff, count);
  }
  std::erase_if(histograms.word_topic, [](const Bin& bin) { return bin.count == 0; });
  std::ranges::sort(topic_totals);
  for (const std::uint64_t total : topic_totals) {
    if (total > 0) append(histograms.topic_sizes, total, 1);
  }
  return histograms;
}

}  // namespace ldatrain::lda::cuda
