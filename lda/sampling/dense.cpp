#include "lda/sampling/dense.hpp"

#include <algorithm>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {
namespace {

void sum_matrices(const corpus::Team& team, std::span<std::uint32_t> matrix) {
  constexpr std::size_t kBlock = std::size_t{1} << 18;
  for (std::size_t first = 0; first < matrix.size(); first += kBlock) {
    const std::span block = matrix.subspan(first, std::min(kBlock, matrix.size() - first));
    std::vector<std::uint64_t> wide(block.begin(), block.end());
    team.sum(wide);
    std::ranges::transform(wide, block.begin(),
                           [](std::uint64_t n) { return static_cast<std::uint32_t>(n); });
  }
}

}  // namespace

std::vector<std::uint64_t> count_dense(const Corpus& corpus, std::span<const Topic> token_topics,
                                       std::span<const Anchor> anchors, std::uint32_t topics,
                                       std::span<std::uint32_t> matrix) {
  const std::size_t stride = dense_stride(topics);
  std::vector<std::uint64_t> totals(topics);
  for (std::size_t i = 0; i < token_topics.size(); ++i) {
    ++matrix[(corpus.words[i] * stride) + token_topics[i]];
    ++totals[token_topics[i]];
  }
  if (corpus.team->size() > 1) sum_matrices(*corpus.team, matrix);
  corpus.team->sum(totals);
  for (const auto& [word, topic, count] : anchors) {
    matrix[(word * stride) + topic] += count;
    totals[topic] += count;
  }
  return totals;
}

WordTopicCounts sparse_counts(std::span<const std::uint32_t> matrix, std::uint32_t topics,
                              int threads) {
  constexpr std::size_t kWordsPerTask = 256;
  const std::size_t stride = dense_stride(topics);
  const std::size_t words = matrix.size() / stride;
  const auto for_each_row = [&](const auto& visit) {
    corpus::parallel_for(alias::divide_up(words, kWordsPerTask), threads,
                         [&](std::size_t task, std::size_t) {
                           const std::size_t end = std::min(words, (task + 1) * kWordsPerTask);
                           for (std::size_t w = task * kWordsPerTask; w < end; ++w)
                             visit(w, matrix.data() + (w * stride));
                         });
  };
  WordTopicCounts sparse;
  sparse.offsets.resize(words + 1);
  for_each_row([&](std::size_t w, const std::uint32_t* row) {
    std::uint32_t entries = 0;
    for (std::size_t k = 0; k < stride; ++k) entries += row[k] != 0 ? 1 : 0;
    sparse.offsets[w + 1] = entries;
  });
  for (std::size_t w = 0; w < words; ++w) sparse.offsets[w + 1] += sparse.offsets[w];
  sparse.topics.resize(sparse.offsets.back());
  sparse.counts.resize(sparse.offsets.back());
  for_each_row([&](std::size_t w, const std::uint32_t* row) {
    const std::uint64_t end = sparse.offsets[w + 1];
    // Writing zeros too, and then over them, avoids a branch that could not be predicted.
    for (std::uint64_t i = sparse.offsets[w], k = 0; i < end; i += row[k++] != 0 ? 1 : 0) {
      sparse.topics[i] = static_cast<Topic>(k);
      sparse.counts[i] = row[k];
    }
  });
  return sparse;
}

}  // namespace ldatrain::lda
