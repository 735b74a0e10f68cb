#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/model/study.hpp"
#include "lda/report/shown_topics.hpp"

namespace ldatrain::lda {

inline constexpr std::uint8_t kNoGroup = 255;

/// Each shown topic's proportion of each group's tokens, in units of 1 / 100,000.
struct GroupShares {
  std::vector<std::uint64_t> documents;  ///< [groups]
  std::vector<std::int64_t> shares;      ///< [shown topics][groups]
  // The same layout: the ends of the 95% interval, or -1 for a group of a single source.
  std::vector<std::int64_t> lows;
  std::vector<std::int64_t> highs;
  /// [shown topics] Of the groups that have more of the topic than chance explains, the one that
  /// has most; or -1.
  std::vector<int> peaks;
};

/// `groups` has each document's, or kNoGroup. The members of `team` call it together, and the
/// result does not depend on how they share the documents.
GroupShares group_shares(const Study& study, std::span<const std::uint8_t> groups,
                         std::size_t width, const ShownTopics& shown, const corpus::Team& team,
                         int threads);

}  // namespace ldatrain::lda
