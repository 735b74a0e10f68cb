#pragma once

#include <string>
#include <vector>

#include "lda/columns/values.hpp"

namespace ldatrain::lda {

/// `values` with English names for the months, and without other words. The names are taken from
/// the one of ICU's languages that fits the most values. The result is empty for the whole team
/// unless nearly all of them have a month. The members of `team` call it together.
std::vector<std::string> with_english_months(ColumnValues values, const corpus::Team& team);

/// From 1, the month whose English name `word` is, or starts; 0 for none. `word` is in lower case.
unsigned english_month(std::string_view word);
bool is_english_weekday(std::string_view word);

}  // namespace ldatrain::lda
