#pragma once

#include <cstdint>
#include <optional>

namespace ldatrain::corpus {

/// Which words to keep, by the documents that they occur in. Unset: chosen by corpus size.
struct Pruning {
  std::optional<std::uint64_t> min_df;  ///< A number of documents.
  std::optional<double> max_df;         ///< A proportion of the documents.
  /// The same limits in the other unit. If set, load() converts them into the two above.
  std::optional<double> min_df_proportion = {};
  std::optional<std::uint64_t> max_df_documents = {};
};

}  // namespace ldatrain::corpus
