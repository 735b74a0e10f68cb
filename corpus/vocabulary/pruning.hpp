#pragma once

#include <cstdint>
#include <optional>

namespace ldatrain::corpus {

/// Which words to keep, by the documents that they occur in. Unset: chosen by corpus size.
struct Pruning {
  std::optional<std::uint64_t> min_df;  ///< A number of documents.
  std::optional<double> max_df;         ///< A proportion of the documents.
};

}  // namespace ldatrain::corpus
