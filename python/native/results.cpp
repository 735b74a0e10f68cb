#include "python/native/results.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "lda/base/threads.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/infer/inference.hpp"
#include "lda/io/text.hpp"
#include "lda/model/proportions.hpp"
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
  lda::SparseProportions proportions(documents, priors);
  for (std::size_t d = 0; d < documents.documents(); ++d) {
    const std::span<double> row = out.subspan(d * topics, topics);
    documents.shares(d, priors, row);
    if (normalize) continue;
    proportions.read(d);
    for (double& share : row) share *= proportions.total();
  }
}

lda::DocumentTopics infer_documents(const lda::Model& model, const Documents& documents,
                                    const lda::Config& config, lda::InferenceOptions options) {
  const int threads = lda::resolve_threads(config.train.threads);
  const corpus::Corpus& corpus = *documents.corpus;
  Interrupts interrupts;
  if (!documents.features.empty()) {
    return lda::infer_with_features(model, corpus, documents.features, options, threads,
                                    [&](lda::Range) { interrupts.check(); });
  }
  const auto inference = lda::infer_corpus(model, corpus, options, config.train.device, threads);
  const auto amounts_of = [&](std::size_t d, std::size_t thread) {
    if (thread == 0) interrupts.check();  // OpenMP's thread 0 is the caller
    return inference->amounts(d, thread);
  };
  return lda::collect_document_topics(corpus, threads, amounts_of, [&](lda::Range run) {
    interrupts.check();
    inference->prepare(run);
  });
}

lda::Study with_columns(const lda::Study& study, std::span<const corpus::Column> columns) {
  const std::vector<std::size_t> sources = lda::source_numbers(study);
  const std::size_t documents = sources.empty() ? 0 : sources.back() + 1;
  corpus::Notes notes;
  for (const corpus::Column& column : columns) {
    if (column.values.size() != documents) {
      throw corpus::InputError(fmt::format("data has {} rows, but there are {} documents",
                                           column.values.size(), documents));
    }
    notes.columns.push_back({column.name, {}, column.type, column.levels, column.has_level_order});
    for (const std::size_t source : sources)
      notes.columns.back().values.push_back(column.values[source]);
    lda::type_column(notes.columns.back());
  }
  lda::Study described = study;
  described.notes = std::make_shared<const corpus::Notes>(std::move(notes));
  return described;
}

Results results_of(lda::ResultTable table) {
  return {std::move(table.header), std::move(table.rows)};
}

Results results_of(const lda::Model& model, const lda::Effects& effects) {
  lda::ResultTable table{
      {"topic", "term", "estimate", "low", "high", "p", "p_adjusted", "se", "name"}};
  for (const lda::Effect& e : effects.rows) {
    table.rows.push_back({e.topic, e.term, e.estimate, e.low, e.high, e.p, e.adjusted_p,
                          e.standard_error, std::string(lda::name_of_topic(model, e.topic))});
  }
  return results_of(std::move(table));
}

std::pair<Results, std::vector<std::string>> results_of(const lda::Model& model,
                                                        const lda::Predictions& predictions) {
  using Scale = lda::Predictions::Scale;
  lda::ResultTable table{{"topic"}};
  std::vector<std::string> dated;
  for (std::size_t i = 0; i < predictions.variables.size(); ++i) {
    table.header.push_back(predictions.variables[i]);
    if (predictions.scales[i] == Scale::kDates) dated.push_back(predictions.variables[i]);
  }
  table.header.insert(table.header.end(), {"estimate", "low", "high", "name"});
  for (const lda::Prediction& row : predictions.rows) {
    std::vector<lda::ResultTable::Cell>& cells = table.rows.emplace_back(1, row.topic);
    for (std::size_t i = 0; i < predictions.variables.size(); ++i) {
      const std::string& value = predictions.points[row.point][i];
      cells.emplace_back(value);
      if (predictions.scales[i] == Scale::kNumbers)
        cells.back() = corpus::parse_number<double>(value).value_or(0);
    }
    cells.insert(cells.end(), {row.estimate, row.low, row.high,
                               std::string(lda::name_of_topic(model, row.topic))});
  }
  return {results_of(std::move(table)), dated};
}

}  // namespace ldatrain::python
