#pragma once

#include <string_view>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// How well the documents' largest topics agree with a column of known labels.
struct Agreement {
  /// One row: the documents, purity, normalized mutual information and the adjusted Rand index.
  ResultTable scores;
  /// For each label, the topic that finds it best, with its precision, recall and F1.
  ResultTable labels;
};

/// Passages count as their whole documents. Throws InputError if there is no such column, or it has
/// fewer than two labels.
Agreement agreement_with(const Study& study, std::string_view column);

}  // namespace ldatrain::lda
