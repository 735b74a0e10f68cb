#pragma once

#include <cstdint>
#include <span>

#include "alias/portable.hpp"

/// A pass sees tokens in groups: all those of a word, or all those of a document.
namespace ldatrain::lda::cuda {

/// One block's tokens. The host cuts the tiles once, so no kernel searches for them.
struct alignas(16) Tile {
  std::uint32_t first;  ///< The group of the first token.
  std::uint32_t last;   ///< That of the last token.
  std::uint32_t begin;
  std::uint32_t end;
};

/// Finds a token's group in one load, from a bit for each token that starts a group.
struct GroupIndex {
  static constexpr std::uint32_t kTokensPerMark = 32;

  struct alignas(8) Mark {
    std::uint32_t starts_before;
    std::uint32_t starts;
  };

  std::span<Mark> marks;

  static std::size_t size_for(std::uint64_t tokens) {
    return alias::divide_up(tokens, kTokensPerMark);
  }

  /// On the host. Group g has the tokens from offsets[g] to offsets[g + 1].
  template <class Offset>
  void fill(std::span<Offset> offsets) const {
    for (Mark& mark : marks) mark = {};
    for (std::size_t g = 0; g + 1 < offsets.size(); ++g) {
      if (offsets[g] < offsets[g + 1])
        marks[offsets[g] / kTokensPerMark].starts |= 1U << (offsets[g] % kTokensPerMark);
    }
    for (std::size_t i = 1; i < marks.size(); ++i)
      marks[i].starts_before = marks[i - 1].starts_before + alias::count_ones(marks[i - 1].starts);
  }

  /// How many groups start at this token or before it. Empty groups do not count.
  LDATRAIN_HOST_DEVICE std::uint32_t started(std::uint32_t token) const {
    const Mark mark = marks[token / kTokensPerMark];
    return mark.starts_before + alias::count_ones(mark.starts << (~token % kTokensPerMark));
  }
};

}  // namespace ldatrain::lda::cuda
