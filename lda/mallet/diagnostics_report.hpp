#pragma once

#include <string>

#include "lda/mallet/sample.hpp"

namespace ldatrain::mallet {

/// The file of --diagnostics-file: MALLET's scores of each topic and of its first `words` words.
std::string diagnostics_report(const Sample& sample, std::size_t words);

}  // namespace ldatrain::mallet
