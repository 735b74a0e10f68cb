#pragma once

#include <span>
#include <vector>

#include "lda/model/state.hpp"

/// Left to itself, a seeded topic is little more than its keywords, and free topics take its
/// subject. So the search merges those into it.
namespace ldatrain::lda {

/// The topics up to the last that has an anchor.
std::uint32_t seeded_topics(std::span<const Anchor> anchors);

/// A free topic whose documents are rich in a seeded topic's anchored words.
struct SubjectPart {
  Topic topic;
  Topic seeded;
  double richness;  ///< From 0, as in the whole corpus, to 1, as around the keywords themselves.
};

/// The richest first. `tokens` has each token's topic, below `topics`. A team calls it together.
std::vector<SubjectPart> subject_parts(const Corpus& corpus, std::span<const Topic> tokens,
                                       std::span<const Anchor> anchors, std::uint32_t topics);

/// The topics' new numbers, if each of `parts` joins its seeded topic.
std::vector<Topic> numbers_after_joining(std::span<const SubjectPart> parts, std::uint32_t topics);

}  // namespace ldatrain::lda
