#include "lda/backends/cuda/job.hpp"

#include <algorithm>

namespace ldatrain::lda::cuda {
namespace {

std::uint64_t most_counts_in(const Corpus& corpus, Range documents, std::uint32_t topics) {
  std::vector<std::uint32_t> seen(corpus.vocabulary.size());
  std::uint64_t counts = 0;
  for (std::uint64_t i = corpus.offsets[documents.begin]; i < corpus.offsets[documents.end]; ++i) {
    counts += seen[corpus.words[i]]++ < topics ? 1 : 0;
  }
  return counts;
}

}  // namespace

Job::Job(const Corpus& documents, TrainOptions settings, const WordShare* known_share)
    : corpus(documents),
      options(std::move(settings)),
      share(known_share != nullptr ? *known_share : share_words(corpus, options.anchors)),
      used_words(share.sizes.size() - std::ranges::count(share.sizes, 0)) {
  if (!corpus.team->is_leader()) options.anchors.clear();
  const std::size_t gpus = std::max<std::size_t>(options.device.gpus.size(), 1);
  std::vector<Range> runs = split_evenly(corpus.offsets, gpus);
  runs.resize(gpus, {corpus.documents(), corpus.documents()});
  for (const Range run : runs) {
    parts.push_back({run, gpus > 1 ? most_counts_in(corpus, run, options.topics) : 0});
  }
  Histograms sizes;
  set_sizes(sizes, corpus, {}, used_words);
  document_sizes = std::move(sizes.document_sizes);
}

}  // namespace ldatrain::lda::cuda
