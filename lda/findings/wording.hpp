#pragma once

#include <string>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// How each topic's words differ between the groups or the periods of a column: a row for each
/// topic and level, with up to `words` distinctive words and as many top words.
/// docs/guides/findings.md has the method. Throws InputError if the study lacks its corpus, or the
/// column makes no groups.
ResultTable wording_table(const Study& study, const std::string& column, std::size_t words);

}  // namespace ldatrain::lda
