#pragma once

#include <span>
#include <string>
#include <vector>

#include "lda/effects/covariates.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// The documents of a regression, cluster by cluster. A cluster is a level of the user's column, or
/// else a source of passages, or else one document.
struct UsedRows {
  std::vector<std::size_t> documents;
  std::vector<std::size_t> starts;  ///< [clusters + 1], into `documents`.

  std::size_t size() const { return documents.size(); }
  std::size_t clusters() const { return starts.size() - 1; }
  bool is_clustered() const { return clusters() < size(); }
};

/// Takes the documents that have words and all values, and logs those that it leaves out. Leaves
/// in `covariates` only the values of these rows, and the levels that they have. `cluster` may be
/// null. Throws InputError if a covariate has too many levels, or there are too few clusters.
UsedRows choose_rows(const Study& study, std::span<Covariate> covariates, const Covariate* cluster);

/// Warns of each covariate that is the same throughout the levels of a finer column, as a party is
/// for an author, since those documents are not independent evidence.
void warn_of_nesting(std::span<const corpus::Column> columns, std::span<const Covariate> covariates,
                     const UsedRows& rows);

}  // namespace ldatrain::lda
