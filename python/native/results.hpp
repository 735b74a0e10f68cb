#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lda/config/config.hpp"
#include "lda/effects/effects.hpp"
#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"
#include "python/native/input.hpp"

/// A study's figures, as the dense arrays and the tables that Python's users expect.
namespace ldatrain::python {

/// Writes n_wk + beta, [topics][words].
void write_components(const lda::Model& model, std::span<double> out);

/// Writes the topic shares, [documents][topics]. Unless `normalize`, a row is n_dk + alpha_k.
void write_shares(const lda::DocumentTopics& documents, const lda::Priors& priors, bool normalize,
                  std::span<double> out);

/// Infers on the config's device and threads. Call it without the GIL; Ctrl-C ends it.
lda::DocumentTopics infer_documents(const lda::Model& model, const Documents& documents,
                                    const lda::Config& config, lda::InferenceOptions options);

/// The study with `columns` in place of its own. They have a value for each source.
lda::Study with_columns(const lda::Study& study, std::span<const corpus::Column> columns);

/// A header, and rows.
using Results =
    std::pair<std::vector<std::string>, std::vector<std::vector<lda::ResultTable::Cell>>>;

Results results_of(lda::ResultTable table);
Results results_of(const lda::Model& model, const lda::Effects& effects);
/// With the names of the columns that hold dates.
std::pair<Results, std::vector<std::string>> results_of(const lda::Model& model,
                                                        const lda::Predictions& predictions);

}  // namespace ldatrain::python
