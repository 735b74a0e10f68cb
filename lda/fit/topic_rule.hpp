#pragma once

#include <span>

#include "lda/report/report.hpp"

/// The rule that suggests a number of topics. The rows are by rising K. docs/guides/choosing.md
/// explains it.
namespace ldatrain::lda {

/// In held-out log-likelihood per token. `baseline` is the log-perplexity of a single topic.
double gain_over(double baseline, const ComparisonRow& row);

/// Sets each row's fit and score, and marks the best.
void score_rows(std::span<ComparisonRow> rows, double baseline);

/// Whether more topics than about the best gain nothing, so that the corpus has a number of its
/// own.
bool has_own_count(std::span<const ComparisonRow> rows);

/// Marks the range of defensible rows. Unless the corpus has a number of its own, or the rows are
/// few, it smooths their scores, and marks the middle of the good ones in place of the best.
void suggest(std::span<ComparisonRow> rows);

}  // namespace ldatrain::lda
