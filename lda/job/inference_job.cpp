#include "lda/job/inference_job.hpp"

#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/batches.hpp"
#include "lda/infer/batch_inference.hpp"
#include "lda/io/source_topics.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::lda {

void write_inferred_topics(const Model& model, const InferenceJob& job, OutputFile& output,
                           OutputFile* sources) {
  // The CPU answers a few lines before the model could be sent to a GPU.
  constexpr std::uint64_t kLiveTokensForGpu = 100'000;
  const auto inference = infer_batches(model, job.options, job.device, job.threads,
                                       corpus::is_live(job.source) ? kLiveTokensForGpu : 0);
  const auto amounts = [&](std::size_t d, std::size_t thread) {
    return inference->amounts(d, thread);
  };
  const auto prepare = [&](Range documents) { inference->prepare(documents); };
  bool is_first = true;
  std::uint64_t documents = 0;
  std::uint64_t empty = 0;
  const auto write = [&](const Corpus& batch) {
    require_countable(batch);
    documents += batch.documents();
    for (std::size_t d = 0; d < batch.documents(); ++d) empty += batch.document(d).empty() ? 1 : 0;
    if (batch.documents() > 0) inference->start(model, batch);
    const bool with_header = std::exchange(is_first, false);
    if (sources == nullptr) {
      write_document_topics(output, batch, model.priors, job.layout, job.threads, amounts, prepare,
                            with_header);
      return;
    }
    const DocumentTopics passages = collect_document_topics(batch, job.threads, amounts, prepare);
    write_document_topics(output, passages, model.priors, job.layout, job.threads, with_header);
    write_document_topics(*sources, source_topics(passages, batch.sources), model.priors,
                          job.layout, job.threads, with_header);
  };
  corpus::load_in_batches(source_for(model, job.source), model.rules, model.vocabulary, job.threads,
                          write);
  if (empty > 0) {
    logger().warn("{} of {} documents have no known word, and get the prior's shares", empty,
                  documents);
  }
}

}  // namespace ldatrain::lda
