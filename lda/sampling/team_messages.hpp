#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/sampling/team_counts.hpp"

/// The bytes in which the members of a team send each other counts and moves.
namespace ldatrain::lda {

/// An entry takes 16 bits: its topic, and its count in the bits that are left. A count that does
/// not fit there takes 32 more.
std::string pack_rows(const WordTopicCounts& counts, Range words);

/// Appends the rows of a message to `counts`.
void unpack_rows(std::string_view message, WordTopicCounts& counts);

/// Each move takes as many bytes as the largest word and two of the largest topic need, or one
/// fewer if its own word is small enough.
std::string pack_moves(std::span<const std::span<const Move>> lists);

/// Appends the moves of a message to `moves`, in another order.
void unpack_moves(std::string_view message, std::vector<Move>& moves);

}  // namespace ldatrain::lda
