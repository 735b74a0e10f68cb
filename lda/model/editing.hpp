#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// Topics have the numbers that they had before any merge.
struct Edits {
  std::vector<std::pair<std::uint64_t, std::string>> names =
      {};                                               ///< An empty one removes the name.
  std::vector<std::vector<std::uint64_t>> merges = {};  ///< Groups that overlap become one.
};

/// Each topic's number after the merges. A group takes the place of its lowest topic, and later
/// topics move up. Throws InputError for a topic that does not exist, or a group of one.
std::vector<Topic> numbers_after(const Edits& edits, std::size_t topics);

/// A merged topic has the sum of its parts' counts and alpha, so its proportion in each document is
/// the sum of theirs. It has the name that was given to any part, and no stability.
Study edited(Study study, const Edits& edits);

}  // namespace ldatrain::lda
