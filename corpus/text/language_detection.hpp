#pragma once

#include <string>
#include <vector>

#include "corpus/text/languages.hpp"

namespace ldatrain::corpus {

/// The languages that are each a tenth or more of `documents`, the main one first, judged by their
/// stop words and scripts. Empty if none is evident.
std::vector<const Language*> detect_languages(std::vector<std::string> documents);

}  // namespace ldatrain::corpus
