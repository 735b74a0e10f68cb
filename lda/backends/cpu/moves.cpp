#include "lda/backends/cpu/moves.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "corpus/base/parallel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/moves.cpp"
#include <hwy/foreach_target.h>

#include "lda/backends/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

/// Writes the moves to `keep` side by side, and returns their number. It writes a move for each
/// lane.
HWY_INLINE std::size_t keep_moves(Words words, Words topics, hn::Mask<U32> keep, Move* to) {
  hn::StoreInterleaved2(compressed(words, keep), compressed(topics, keep), kU32,
                        reinterpret_cast<std::uint32_t*>(to));
  return hn::CountTrue(kU32, keep);
}

HWY_FLATTEN std::size_t list_moves(std::span<const WordId> words, const Topic* before,
                                   const Topic* after, Move* to) {
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + lanes() <= words.size(); i += lanes()) {
    const Words old = load_topics(before + i);
    const Words now = load_topics(after + i);
    count += keep_moves(hn::LoadU(kU32, &words[i]), hn::Or(old, hn::ShiftLeft<16>(now)),
                        hn::Ne(old, now), to + count);
  }
  for (; i < words.size(); ++i) {
    to[count] = {words[i], before[i], after[i]};
    count += before[i] != after[i] ? 1 : 0;
  }
  return count;
}

HWY_FLATTEN std::uint32_t find_nonzero(std::span<const std::uint32_t> counts,
                                       std::uint32_t* places) {
  std::size_t found = 0;
  std::uint32_t i = 0;
  for (Words place = hn::Iota(kU32, 0); i + lanes() <= counts.size(); i += lanes()) {
    found += compress(place, hn::Ne(hn::LoadU(kU32, &counts[i]), hn::Zero(kU32)), places + found);
    place = hn::Add(place, hn::Set(kU32, lanes()));
  }
  for (; i < counts.size(); ++i) {
    places[found] = i;
    found += counts[i] != 0 ? 1 : 0;
  }
  return static_cast<std::uint32_t>(found);
}

/// Copies the moves of the words that are in this part of the vocabulary.
HWY_FLATTEN std::size_t select_moves(std::span<const Move> moves, std::uint32_t part,
                                     std::uint32_t parts, Move* to) {
  // Neighbouring words can share a cache line, so they are in one part.
  constexpr int kNeighborBits = 2;
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + lanes() <= moves.size(); i += lanes()) {
    Words words;
    Words topics;
    hn::LoadInterleaved2(kU32, reinterpret_cast<const std::uint32_t*>(&moves[i]), words, topics);
    const Words hash = hn::ShiftRight<16>(
        hn::Mul(hn::ShiftRight<kNeighborBits>(words), hn::Set(kU32, Random::kStride)));
    const Words owner = hn::ShiftRight<16>(hn::Mul(hash, hn::Set(kU32, parts)));
    count += keep_moves(words, topics, hn::Eq(owner, hn::Set(kU32, part)), to + count);
  }
  for (const Move move : moves.subspan(i)) {
    const std::uint32_t hash = ((move.word >> kNeighborBits) * Random::kStride) >> 16;
    to[count] = move;
    count += (hash * parts) >> 16 == part ? 1 : 0;
  }
  return count;
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(list_moves);
HWY_EXPORT(select_moves);
HWY_EXPORT(find_nonzero);

std::uint32_t list_nonzero(std::span<const std::uint32_t> counts, std::uint32_t* places) {
  return HWY_DYNAMIC_DISPATCH(find_nonzero)(counts, places);
}

std::span<const Move> MoveList::add_changes(std::span<const WordId> words, const Topic* before,
                                            const Topic* after) {
  if (room_.size() < size_ + words.size()) room_.resize((size_ + words.size()) * 5 / 4);
  const std::size_t first = size_;
  size_ += HWY_DYNAMIC_DISPATCH(list_moves)(words, before, after, room_.data() + first);
  return moves().subspan(first);
}

// The spare entries keep two threads' changes off one cache line.
PendingMoves::PendingMoves(std::uint32_t topics, int threads)
    : lists_(threads), changes_(threads, std::vector<std::uint64_t>(topics + 8)) {}

void PendingMoves::flush(const corpus::Team& team, std::span<std::uint64_t> topic_totals,
                         const std::function<void(std::span<const Move>)>& apply) {
  std::vector<std::span<const Move>> all;
  all.reserve(lists_.size() + 1);
  for (const MoveList& list : lists_) all.push_back(list.moves());
  const std::vector<Move> others =
      team.size() > 1 ? exchange_moves(team, all) : std::vector<Move>();
  all.emplace_back(others);
  // Each part reads all moves, which costs far less than applying them. That limits the parts.
  constexpr std::size_t kMostParts = 32;
  const auto parts = static_cast<std::uint32_t>(std::min(lists_.size(), kMostParts));
  corpus::parallel_for(parts, static_cast<int>(lists_.size()), [&](std::size_t part, std::size_t) {
    std::array<Move, 2048> room;  // NOLINT: select_moves() fills what is read
    std::uint64_t* change = changes_[part].data();
    for (std::span<const Move> left : all) {
      while (!left.empty()) {
        const std::span<const Move> some = left.first(std::min(left.size(), room.size()));
        left = left.subspan(some.size());
        std::span<const Move> own = some;
        if (parts > 1) {
          own = {room.data(), HWY_DYNAMIC_DISPATCH(select_moves)(
                                  some, static_cast<std::uint32_t>(part), parts, room.data())};
        }
        for (const Move move : own) {
          --change[move.from];
          ++change[move.to];
        }
        apply(own);
      }
    }
  });
  for (MoveList& list : lists_) list.clear();
  for (std::vector<std::uint64_t>& change : std::span(changes_).first(parts)) {
    for (std::size_t k = 0; k < topic_totals.size(); ++k)
      topic_totals[k] += std::exchange(change[k], 0);
  }
}

}  // namespace ldatrain::lda::cpu
#endif
