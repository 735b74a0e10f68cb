#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "lda/config/config.hpp"
#include "lda/model/study.hpp"

/// A study's figures, as the dense arrays that NumPy users expect.
namespace ldatrain::python {

/// Writes n_wk + beta, [topics][words].
void write_components(const lda::Model& model, std::span<double> out);

/// Writes the topic shares, [documents][topics]. Unless `normalize`, a row is n_dk + alpha_k.
void write_shares(const lda::DocumentTopics& documents, const lda::Priors& priors, bool normalize,
                  std::span<double> out);

/// Infers on the config's device and threads. Call it without the GIL; Ctrl-C ends it.
lda::DocumentTopics infer_documents(const lda::Model& model, const corpus::Corpus& corpus,
                                    const lda::Config& config, lda::InferenceOptions options);

/// An Effect's topic, term, estimate, low, high, p, adjusted p and standard error.
using EffectRow = std::tuple<int, std::string, double, double, double, double, double, double>;

/// `columns`, if there are any, take the place of the study's own.
std::vector<EffectRow> effect_rows(const lda::Study& study, std::span<const std::string> by,
                                   const std::optional<std::vector<corpus::Column>>& columns,
                                   bool is_fixed);

}  // namespace ldatrain::python
