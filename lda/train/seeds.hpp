#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "corpus/load.hpp"
#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// Words that steer one topic. The first group steers topic 0, and so on.
struct SeedGroup {
  std::string name;  ///< May be empty.
  std::vector<std::string> words;

  bool operator==(const SeedGroup&) const = default;
};

/// The anchors of `seeds`. A word's pseudo-count is `weight` times its own count. A word that
/// training lacks gets a warning. Throws InputError if there are more groups than `topics`.
std::vector<Anchor> seed_anchors(std::span<const SeedGroup> seeds, double weight,
                                 std::uint32_t topics, const corpus::TrainingCorpus& loaded);

/// A pseudo-count, as an anchor can hold it.
std::uint32_t anchor_count(double tokens);

/// For Model::topic_names.
std::vector<std::string> seed_names(std::span<const SeedGroup> seeds);

}  // namespace ldatrain::lda
