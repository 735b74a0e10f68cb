#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "lda/eval/coherence.hpp"
#include "lda/eval/neighbors.hpp"
#include "lda/model/model.hpp"

/// Finds junk and near-duplicate topics. docs/guides/evaluation.md gives the rule for each flag.
namespace ldatrain::lda {

enum class TopicFlag : std::uint8_t {
  kEmpty,
  kTiny,
  kGeneric,
  kIncoherent,
  kDuplicate,
  kUnstable,
  kNarrow,
  kCopies,
  kKeywords
};
inline constexpr std::array<std::string_view, 9> kTopicFlagNames = {
    "empty",    "tiny",   "generic", "incoherent", "duplicate",
    "unstable", "narrow", "copies",  "keywords"};

constexpr std::string_view name_of_flag(TopicFlag flag) {
  return kTopicFlagNames[static_cast<std::size_t>(flag)];
}

/// A topic with a lower stability is flagged.
inline constexpr double kLeastStability = 0.6;

struct Diagnosis {
  std::vector<TopicFlag> flags;
  /// The cosine of the topic's word counts and those of all other topics together.
  double generality = 0;
  std::vector<Neighbor> neighbors;  ///< The few most similar topics, nearest first.
};

/// The NPMI of each topic's kCoherenceWords best words; all unset if `corpus` is null.
Scores standard_npmi(const Model& model, const Corpus* corpus, int threads);

/// A diagnosis for each topic, as far as the model alone shows. `npmi` is from standard_npmi().
std::vector<Diagnosis> diagnose(const Model& model, const Scores& npmi, int threads);

std::size_t count_flagged(std::span<const Diagnosis> diagnoses);

}  // namespace ldatrain::lda
