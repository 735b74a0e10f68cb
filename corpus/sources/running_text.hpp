#pragma once

#include <cstdint>
#include <string_view>

namespace ldatrain::corpus {

/// The signs that the lines of a file are one text, such as a book, and not a document each.
struct LineLayout {
  bool is_wrapped = false;  ///< Most lines end where the next word would not fit.
  double blank_lines = 0;   ///< As a proportion of all.
};

/// `sample` is the file's first lines.
LineLayout layout_of_lines(std::string_view sample);

}  // namespace ldatrain::corpus
