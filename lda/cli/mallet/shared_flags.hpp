#pragma once

#include <chrono>
#include <cstdint>
#include <limits>

#include "corpus/base/log.hpp"
#include "lda/cli/mallet/flags.hpp"
#include "lda/mallet/text_tables.hpp"

/// The flags that training and inference have in common.
namespace ldatrain::mallet {

inline constexpr Flag kDocTopicsFlag = {"output-doc-topics", Takes::kValue, "",
                                        "Write each document's topic proportions"};
inline constexpr Flag kThresholdFlag = {
    "doc-topics-threshold", Takes::kValue, "0.0",
    "Above 0, list pairs of a topic and its proportion, down to this proportion"};
inline constexpr Flag kMostTopicsFlag = {"doc-topics-max", Takes::kValue, "-1",
                                         "With a threshold, list at most this many topics"};
inline constexpr Flag kSeedFlag = {"random-seed", Takes::kValue, "0",
                                   "The seed of the sampler; 0 takes one from the clock"};

inline DocTopicsLayout doc_topics_layout(const Flags& flags) {
  return {flags.real(kThresholdFlag.name, 0, 1),
          flags.whole(kMostTopicsFlag.name, std::numeric_limits<std::int32_t>::min())};
}

/// `from_clock` is the value that asks for any seed.
inline std::uint64_t seed_of(const Flags& flags, std::int64_t from_clock = 0) {
  std::int64_t seed = flags.whole(kSeedFlag.name, std::numeric_limits<std::int32_t>::min());
  if (seed == from_clock) {
    seed = 1 + (std::chrono::system_clock::now().time_since_epoch().count() % 999'999'937);
    logger().info("--random-seed {} repeats this run", seed);
  }
  return static_cast<std::uint64_t>(seed);
}

}  // namespace ldatrain::mallet
