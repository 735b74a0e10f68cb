#pragma once

#include <span>
#include <string_view>

namespace ldatrain::corpus {

/// How much the values of a field look like prose, in any language.
///
/// Prose has long runs of words between its punctuation, many of them in lower case or in a script
/// with no case. Lists of authors, addresses and references have short runs of capitals and
/// numbers. URLs and JSON have no words, and labels repeat.
struct Prose {
  double words = 0;    ///< The mean number in a value. It stops growing at about 250.
  double purity = 0;   ///< From 0 to 1. Prose has about 0.9, and a list of names 0.25.
  double variety = 0;  ///< The proportion of the prose that is in runs not seen before.
};

Prose measure_prose(std::span<const std::string_view> values);

}  // namespace ldatrain::corpus
