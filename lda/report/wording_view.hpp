#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "lda/io/json.hpp"
#include "lda/model/study.hpp"
#include "lda/report/shown_topics.hpp"

namespace ldatrain::lda {

/// How the topics' words differ between a few levels of a column: {levels, topics}. A topic has a
/// list of [word, the level that it marks, its uses in 100,000 of the topic's tokens in each
/// level]. `groups` has each document's place in `labels`, or kNoGroup. If they `are_ordered`,
/// neighbours are joined into periods. It is null without the text. A large corpus is sampled. The
/// members of `team` call it together, and only the leader's result is whole.
Json wording_json(const Study& study, const ShownTopics& shown,
                  std::span<const std::uint8_t> groups, std::span<const std::string> labels,
                  bool are_ordered, const corpus::Team& team);

}  // namespace ldatrain::lda
