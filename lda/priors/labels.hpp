#pragma once

#include <span>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"
#include "lda/model/features.hpp"

namespace ldatrain::lda {

struct Labels {
  std::vector<std::string> names;  ///< Sorted, as the levels of a category are.
  TrainingFeatures features;
};

/// Reads the column `name`, whose cells have labels separated by ";". Throws InputError if there is
/// no such column, or it has fewer than two labels. The members of `team` call it together.
Labels read_labels(const std::string& name, std::span<const corpus::Column> columns,
                   const corpus::Team& team);

}  // namespace ldatrain::lda
