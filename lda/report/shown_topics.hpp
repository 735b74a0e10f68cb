#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// How many words a topic lists, and the steps of the slider that orders them.
inline constexpr std::size_t kListedWords = 15;
inline constexpr int kRelevanceSteps = 10;

/// The topics that a page has room for. Its data refer to them by their places in this list.
struct ShownTopics {
  static constexpr std::uint32_t kHidden = ~std::uint32_t{0};

  std::vector<Topic> topics;          ///< Rising.
  std::vector<std::uint32_t> places;  ///< [all topics], or kHidden

  std::size_t size() const { return topics.size(); }
};

}  // namespace ldatrain::lda
