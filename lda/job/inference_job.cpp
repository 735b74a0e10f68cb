#include "lda/job/inference_job.hpp"

#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/batches.hpp"
#include "corpus/load.hpp"
#include "lda/infer/batch_inference.hpp"
#include "lda/io/source_topics.hpp"
#include "lda/job/label_ranks.hpp"
#include "lda/priors/covariate_features.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::lda {

namespace {

void write_table(const Model& model, const InferenceJob& job, const DocumentTopics& documents,
                 bool with_header, OutputFile& file) {
  if (job.labels == 0) {
    write_document_topics(file, documents, model.priors, job.layout, job.threads, with_header);
    return;
  }
  if (with_header) file.write(kLabelRanksHeader);
  file.write(label_ranks(model, documents, job.labels));
}

void write_with_covariates(const Model& model, const InferenceJob& job, OutputFile& output,
                           OutputFile* sources) {
  corpus::Source source = source_for(model, job.source);
  source.keeps_excerpts = false;
  corpus::Notes notes;
  const Corpus corpus =
      corpus::load_with_vocabulary(source, model.rules, model.vocabulary, job.threads, &notes);
  require_countable(corpus);
  const DocumentTopics documents = infer_with_features(
      model, corpus,
      features_for_model(model, notes.columns, corpus.documents(), source.date_order), job.options,
      job.threads);
  write_table(model, job, documents, true, output);
  if (sources != nullptr)
    write_table(model, job, source_topics(documents, corpus.sources), true, *sources);
}

}  // namespace

void write_inferred_topics(const Model& model, const InferenceJob& job, OutputFile& output,
                           OutputFile* sources) {
  if (job.labels > 0) label_topics(model);
  if (!model.priors.own.coefficients.empty()) {
    if (job.source.format != corpus::Format::kLines) {
      write_with_covariates(model, job, output, sources);
      return;
    }
    logger().warn("lines have no columns, so all documents get the average prior");
  }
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
    if (sources == nullptr && job.labels == 0) {
      write_document_topics(output, batch, model.priors, job.layout, job.threads, amounts, prepare,
                            with_header);
      return;
    }
    const DocumentTopics passages = collect_document_topics(batch, job.threads, amounts, prepare);
    write_table(model, job, passages, with_header, output);
    if (sources != nullptr)
      write_table(model, job, source_topics(passages, batch.sources), with_header, *sources);
  };
  corpus::load_in_batches(source_for(model, job.source), model.rules, model.vocabulary, job.threads,
                          write);
  if (empty > 0) {
    logger().warn("{} of {} documents have no known word, and get the prior's shares", empty,
                  documents);
  }
}

}  // namespace ldatrain::lda
