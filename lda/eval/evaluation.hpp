#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lda/eval/diagnostics.hpp"

/// All the scores of a model, and how they are printed.
namespace ldatrain::lda {

struct Evaluation {
  std::vector<TopicSummary> topics;  ///< With the words that were scored.
  Scores umass;
  Scores npmi;
  Scores c_v;
  std::vector<Diagnosis> diagnoses;
  std::optional<double> perplexity = {};  ///< For the caller, who knows what is held out.
};

/// Scores each topic's best `words` in `corpus`. If that is null, all coherence is unset.
Evaluation evaluate(const Model& model, const Corpus* corpus, std::size_t words, int threads);

/// With `readable`, the flag of a duplicate names the other topic.
std::string joined_flags(const Diagnosis& diagnosis, bool readable);

/// For the terminal.
std::string describe_evaluation(const Model& model, const Evaluation& evaluation);
std::string evaluation_table(const Model& model, const Evaluation& evaluation);
std::string evaluation_json(const Model& model, const Evaluation& evaluation);

}  // namespace ldatrain::lda
