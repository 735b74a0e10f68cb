#pragma once

#include <span>
#include <string>
#include <vector>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

struct WordingGroups {
  std::vector<std::string> labels;
  std::vector<std::vector<std::size_t>> documents;  ///< Of each, rising.
  bool are_periods = false;
};

/// The documents whose wording is compared.
struct WordingText {
  const Model& model;
  const Corpus& corpus;
  const DocumentTopics& topics;
  std::span<const std::size_t> sources;  ///< As source_numbers() gives them.
};

struct WordProfile {
  WordId word;
  std::size_t level;          ///< The group for which the word is most distinctive.
  std::vector<double> rates;  ///< [groups] Its part of the topic's tokens, smoothed.
};

/// For each topic, up to `words` of its distinctive words, taken from the groups in turn.
std::vector<std::vector<WordProfile>> wording_profiles(const WordingText& text,
                                                       const WordingGroups& groups,
                                                       std::size_t words);

/// How each topic's words differ between the groups or the periods of a column: a row for each
/// topic and level, with up to `words` distinctive words and as many top words.
/// docs/guides/findings.md has the method. Throws InputError if the study lacks its corpus, or the
/// column makes no groups.
ResultTable wording_table(const Study& study, const std::string& column, std::size_t words);

}  // namespace ldatrain::lda
