#include "python/native/results.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/base/threads.hpp"
#include "lda/effects/effects.hpp"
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

std::vector<EffectRow> effect_rows(const lda::Study& study, std::span<const std::string> by,
                                   const std::optional<std::vector<corpus::Column>>& columns,
                                   bool is_fixed) {
  std::optional<lda::Study> described;
  if (columns) {
    const std::vector<std::size_t> sources = lda::source_numbers(study);
    corpus::Notes notes;
    for (const corpus::Column& column : *columns) {
      const std::vector<std::string>& values = column.values;
      if (sources.empty() || values.size() != sources.back() + 1) {
        throw corpus::InputError(fmt::format("data has {} rows, but there are {} documents",
                                             values.size(),
                                             sources.empty() ? 0 : sources.back() + 1));
      }
      notes.columns.push_back(
          {column.name, {}, column.type, column.levels, column.has_level_order});
      for (const std::size_t source : sources)
        notes.columns.back().values.push_back(values[source]);
    }
    described.emplace(study).notes = std::make_shared<const corpus::Notes>(std::move(notes));
  }
  const lda::Effects effects =
      lda::estimate_effects(described ? *described : study, by,
                            is_fixed ? lda::Proportions::kFixed : lda::Proportions::kUncertain);
  std::vector<EffectRow> rows;
  rows.reserve(effects.rows.size());
  for (const lda::Effect& e : effects.rows)
    rows.emplace_back(e.topic, e.term, e.estimate, e.low, e.high, e.p, e.adjusted_p,
                      e.standard_error);
  return rows;
}

}  // namespace ldatrain::python
