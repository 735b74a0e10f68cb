#pragma once

#include <span>
#include <vector>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

/// Which topics occur in the same documents. docs/guides/findings.md has the method.
namespace ldatrain::lda {

/// Each is [topics][topics].
struct Correlations {
  std::vector<double> plain;  ///< Pearson's, of the proportions over the documents that have words.
  /// Less what their summing to one brings: 0 for the independent topics of a Dirichlet.
  std::vector<double> adjusted;
};

/// Of some `topics`. With over `most_documents`, it takes an even sample.
/// The members of `team` call it together.
Correlations correlate_topics(const Study& study, std::span<const Topic> topics,
                              const corpus::Team& team, std::uint64_t most_documents);

/// A row for each pair of topics, the most correlated first. Throws InputError if the study lacks
/// its documents, or has too many topics.
ResultTable correlation_table(const Study& study);

}  // namespace ldatrain::lda
