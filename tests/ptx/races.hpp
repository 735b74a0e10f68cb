#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ldatrain::ptx {

/// Finds races in global memory between the blocks of one launch.
///
/// Two blocks' accesses to a byte race unless both read, both are atomic or volatile, both store
/// the same value, or a fence orders them: the first block passes a fence after its access, and
/// then the second reads something atomically.
class RaceFinder {
 public:
  enum Kind : std::uint8_t { kRead = 1, kWrite = 2, kAtomicRead = 4, kAtomicWrite = 8 };

  /// What is kept of a running block.
  struct Visitor {
    std::uint32_t epoch = 0;        ///< Numbers its work since its last fence, among all launches.
    std::uint32_t seen_fences = 0;  ///< The launch's fences at its last atomic read.
  };

  void start_launch();
  Visitor start_block(std::uint64_t block);
  void fence(Visitor& visitor);
  void read_atomically(Visitor& visitor) const { visitor.seen_fences = fences_; }

  /// Throws Trap for a race. `marks` has an element for each byte, which starts as zero.
  void visit(std::span<std::uint32_t> marks, Visitor visitor, Kind kind, bool changes) const {
    std::uint32_t before = marks[0];
    std::uint32_t after = next_mark(before, visitor, kind, changes);
    for (std::uint32_t& mark : marks) {
      if (mark != before) after = next_mark(before = mark, visitor, kind, changes);
      mark = after;
    }
  }

 private:
  /// A mark has the epoch of the last access, above the kinds of all accesses and this flag.
  static constexpr std::uint32_t kManyBlocks = 16;
  static constexpr int kEpochShift = 5;

  struct Epoch {
    std::uint64_t block;
    std::uint32_t fence = ~0U;  ///< The one that ended it.
  };

  std::uint32_t next_mark(std::uint32_t mark, Visitor visitor, Kind kind, bool changes) const {
    const std::uint32_t own = (visitor.epoch << kEpochShift) | kind;
    if (mark >> kEpochShift < first_epoch_) return own;
    if (mark >> kEpochShift == visitor.epoch && (mark & kManyBlocks) == 0) return mark | kind;
    return meet(mark, visitor, kind, changes) | own;
  }
  /// For an earlier access of this launch. Returns the flags that the mark keeps.
  std::uint32_t meet(std::uint32_t mark, Visitor visitor, Kind kind, bool changes) const;

  std::uint32_t first_epoch_ = 1;
  std::vector<Epoch> epochs_;  ///< Of this launch.
  std::uint32_t fences_ = 0;
};

inline RaceFinder race_finder;

}  // namespace ldatrain::ptx
