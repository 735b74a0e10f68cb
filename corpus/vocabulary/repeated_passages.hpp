#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "corpus/vocabulary/split_text.hpp"

/// Licences, signatures and footers: runs of words that many documents have. A run is known by the
/// hashes of its shingles, which are its windows of ten kept words. Stored models have such hashes.
namespace ldatrain::corpus {

/// The shingles that many of the team's documents have, rising. Exact copies count as one document,
/// and so do the passages of one source. All members call it together.
std::vector<std::uint64_t> find_repeated_passages(SplitText& text, const Team& team, int threads);

/// Turns the tokens of these shingles into kDropped, and returns their number. A document that has
/// hardly anything else is a near copy, and stays whole.
std::uint64_t drop_passages(SplitText& text, std::span<const std::uint64_t> shingles, int threads);

}  // namespace ldatrain::corpus
