#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "corpus/formats/fields/table_sample.hpp"

namespace ldatrain::corpus {

/// The columns that are guessed to hold the text.
struct TextChoice {
  std::vector<std::size_t> columns;  ///< Empty if none has text.
  std::string doubt = {};            ///< Why the user should check them, or why there are none.
  bool needs_more_rows = false;      ///< Later rows may well change the choice.
};

TextChoice choose_text(const TableSample& sample);

}  // namespace ldatrain::corpus
