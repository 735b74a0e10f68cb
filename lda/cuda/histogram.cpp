#include "lda/cuda/histogram.hpp"

#include <algorithm>
#include <cmath>

namespace ldatrain::lda::cuda {

CountHistogram CountHistogram::take(Arena& arena, const Corpus& corpus, std::uint32_t topics) {
  // m different values sum to more than m^2 / 2, and the worst case shares the tokens evenly.
  const auto most_values = [&](double rows) {
    return static_cast<std::uint64_t>(std::sqrt(2 * static_cast<double>(corpus.tokens()) * rows)) +
           1;
  };
  std::uint64_t longest = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    longest = std::max(longest, corpus.document(d).size());
  const std::uint64_t keys =
      std::min({corpus.tokens(), most_values(topics), longest * topics}) + most_values(1);
  const auto bin_count = static_cast<std::uint32_t>(keys + (keys / 4) + 1);
  return {arena.take<Bin>(bin_count).data(), bin_count};
}

Histograms CountHistogram::read(const Corpus& corpus, std::span<const std::uint64_t> topic_totals,
                                std::size_t used_words, cudaStream_t stream) const {
  std::vector<Bin> found = download(std::span(bins, size), stream);
  std::erase_if(found, [](const Bin& bin) { return bin.key == 0; });
  std::ranges::sort(found, {}, &Bin::key);
  Histograms histograms;
  histograms.document_topic.resize(topic_totals.size());
  for (const Bin& bin : found) {
    const std::uint64_t row = bin.key >> 32;
    (row == kWordRow ? histograms.word_topic : histograms.document_topic.at(row))
        .push_back({bin.key & 0xffffffff, bin.count});
  }
  set_sizes(histograms, corpus, download(topic_totals, stream), used_words);
  return histograms;
}

}  // namespace ldatrain::lda::cuda
