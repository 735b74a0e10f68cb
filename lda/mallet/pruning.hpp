#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "lda/mallet/instances.hpp"

/// Choosing words and documents, for the commands prune, split and bulk-load.
namespace ldatrain::mallet {

/// The words to keep. The inverse document frequency is log(documents / documents with the word).
struct WordLimits {
  double min_count = 0;
  std::uint64_t min_documents = 0;
  double max_document_proportion = 1;
  double min_idf = 0;
  double max_idf = std::numeric_limits<double>::infinity();

  bool operator==(const WordLimits&) const = default;
};

Instances prune(const Instances& instances, const WordLimits& limits);

/// The documents for training, testing and validation. For one seed they are those that MALLET
/// takes, in its order.
std::array<std::vector<std::size_t>, 3> split_documents(std::size_t documents, double training,
                                                        double validation, std::int64_t seed);

}  // namespace ldatrain::mallet
