#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "lda/eval/coherence.hpp"
#include "lda/eval/neighbors.hpp"
#include "lda/model.hpp"

/// Finds junk and near-duplicate topics. docs/evaluation.md gives the rule for each flag.
namespace ldatrain::lda {

enum class TopicFlag : std::uint8_t { kEmpty, kTiny, kGeneric, kIncoherent, kDuplicate };
inline constexpr std::array<std::string_view, 5> kTopicFlagNames = {"empty", "tiny", "generic",
                                                                    "incoherent", "duplicate"};

struct Diagnosis {
  std::vector<TopicFlag> flags;
  /// The cosine of the topic's word counts and those of all other topics together.
  double generality = 0;
  std::vector<Neighbor> neighbors;  ///< The few most similar topics, nearest first.
};

/// A diagnosis for each topic. `npmi` is their coherence, or empty if there is no corpus.
std::vector<Diagnosis> diagnose(const Model& model, const Scores& npmi, int threads);

/// What a comparison of models needs of each.
struct Verdict {
  std::optional<double> mean_npmi;
  std::size_t flagged_topics = 0;
};

Verdict judge(const Model& model, const Corpus& corpus, int threads);

}  // namespace ldatrain::lda
