#include "python/native/results.hpp"

#include <algorithm>
#include <numeric>

#include "lda/base/threads.hpp"
#include "lda/infer/inference.hpp"
#include "python/native/process.hpp"

namespace ldatrain::python {

void write_components(const lda::Model& model, std::span<double> out) {
  const lda::WordTopicCounts& counts = model.summed_counts();
  const double samples = model.samples();
  std::ranges::fill(out, model.priors.beta);
  for (std::size_t word = 0; word < counts.words(); ++word) {
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
      out[(counts.topics[i] * counts.words()) + word] += counts.counts[i] / samples;
    }
  }
}

void write_shares(const lda::DocumentTopics& documents, const lda::Priors& priors, bool normalize,
                  std::span<double> out) {
  const std::size_t topics = priors.alpha.size();
  const double alpha_sum = std::accumulate(priors.alpha.begin(), priors.alpha.end(), 0.0);
  for (std::size_t d = 0; d < documents.documents(); ++d) {
    const std::span<double> row = out.subspan(d * topics, topics);
    documents.shares(d, priors, row);
    if (normalize) continue;
    for (double& share : row) share *= static_cast<double>(documents.length(d)) + alpha_sum;
  }
}

lda::DocumentTopics infer_documents(const lda::Model& model, const corpus::Corpus& corpus,
                                    const lda::Config& config, lda::InferenceOptions options) {
  const int threads = lda::resolve_threads(config.train.threads);
  const auto inference = lda::infer_corpus(model, corpus, options, config.train.device, threads);
  Interrupts interrupts;
  const auto amounts_of = [&](std::size_t d, std::size_t thread) {
    if (thread == 0) interrupts.check();  // OpenMP's thread 0 is the caller
    return inference->amounts(d, thread);
  };
  return lda::collect_document_topics(corpus, threads, amounts_of, [&](lda::Range documents) {
    interrupts.check();
    inference->prepare(documents);
  });
}

}  // namespace ldatrain::python
