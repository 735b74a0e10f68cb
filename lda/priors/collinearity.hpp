#pragma once

#include "lda/priors/covariate_coder.hpp"

namespace ldatrain::lda {

/// Throws InputError if a column only repeats others: a category that has the groups of another
/// column, or a number that is a weighted sum of earlier ones. A column within whose levels another
/// is constant, as authors within parties, is no repetition.
void require_own_information(const CovariateCoding& coding, const CovariateValues& values);

}  // namespace ldatrain::lda
