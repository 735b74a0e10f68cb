#include "lda/backends/cuda/primitives/job.hpp"

#include <algorithm>

#include "lda/sampling/word_sort.hpp"

namespace ldatrain::lda::cuda {
namespace {

std::uint64_t most_counts_in(const Job& job, Range documents) {
  const WordSort<std::uint32_t> counted(job.words_of(documents), job.words(), job.threads);
  std::uint64_t counts = 0;
  for (const std::uint64_t size : counted.sizes())
    counts += std::min<std::uint64_t>(size, job.stages.first_topics);
  return counts;
}

std::uint64_t most_batch_tokens_in(const Job& job, Range documents) {
  std::vector<std::uint64_t> tokens(job.stages.batches());
  for_each_piece(job.corpus, documents, job.stages.batching,
                 [&](std::size_t batch, Piece piece) { tokens[batch] += piece.size; });
  return std::ranges::max(tokens);
}

}  // namespace

Job::Job(const Corpus& documents, TrainOptions settings, Stages planned,
         const WordShare* known_share)
    : corpus(documents),
      options(std::move(settings)),
      stages(planned),
      threads(resolve_threads(options.threads)),
      share(known_share != nullptr ? *known_share : share_words(corpus, options.anchors, threads)),
      used_words(share.sizes.size() - std::ranges::count(share.sizes, 0)) {
  const std::size_t gpus = std::max<std::size_t>(options.device.gpus.size(), 1);
  std::vector<Range> runs = split_evenly(corpus.offsets, gpus);
  runs.resize(gpus, {corpus.documents(), corpus.documents()});
  for (const Range run : runs) {
    parts.push_back(
        {run, gpus > 1 ? most_counts_in(*this, run) : 0, most_batch_tokens_in(*this, run)});
  }
  Histograms sizes;
  set_sizes(sizes, corpus, {}, used_words);
  document_sizes = std::move(sizes.document_sizes);
}

}  // namespace ldatrain::lda::cuda
