#pragma once

#include <string>
#include <vector>

#include "lda/model/study.hpp"
#include "lda/report/shown_topics.hpp"

namespace ldatrain::lda {

/// For each shown topic, a JSON array of the documents that show it best. The members of `team`
/// call it together, and only the leader's result is whole.
std::vector<std::string> best_documents(const Study& study, const ShownTopics& shown,
                                        const corpus::Team& team);

}  // namespace ldatrain::lda
