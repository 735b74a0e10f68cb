#pragma once

#include <optional>

#include "corpus/base/fields.hpp"

namespace ldatrain::corpus {

/// What is known of the fields before a file is read.
struct FieldRequest {
  Fields named;       ///< By the user. The file must have them.
  Fields trained_on;  ///< For what is not named, if the file has them.
  std::optional<bool> header;
};

}  // namespace ldatrain::corpus
