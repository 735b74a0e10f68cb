#pragma once

#include <string>

#include "lda/model/study.hpp"
#include "lda/report/shown_topics.hpp"

namespace ldatrain::lda {

/// JSON: for each metadata column that sorts the documents into periods, ranges or categories, the
/// share of each group's tokens that each shown topic has. The members of `team` call it together.
std::string page_groupings(const Study& study, const ShownTopics& shown, const corpus::Team& team);

}  // namespace ldatrain::lda
