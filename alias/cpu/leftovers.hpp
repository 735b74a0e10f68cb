#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "alias/cpu/large_array.hpp"
#include "alias/psa.hpp"

namespace ldatrain::alias::cpu {

/// The items of a table that have no row yet, section by section. Memory traffic would bound the
/// speed of whole lists, so an item is two bytes here, and its weight waits in its row.
class Leftovers {
 public:
  /// A section's lists, and how far they are packed.
  struct Rest {
    Lists lists;
    Split at;
  };
  /// Packs a section greedily. Threads call it at once, and may change the lists that they get.
  using StartSection = std::function<Rest(std::size_t)>;

  void reset(std::size_t items);

  /// Keeps the items of a section from `at` on. Threads may keep different sections at once.
  void keep(std::size_t section, const Lists& lists, Split at, Row* rows);

  /// Instead of keep(), for a section that will leave only lights, with this deficit above zero.
  /// pack() starts it when its donors are known, so its rows pass through the cache only once.
  void defer(std::size_t section, std::uint64_t deficit) { totals_[section + 1].deficit = deficit; }

  /// PSA on all that was kept or deferred: each section's lights are a split.
  void pack(Row* rows, int threads, const StartSection& start = {});

 private:
  struct Heavies {
    explicit Heavies(std::size_t size) : items(size), ends(size) {}

    LargeArray<std::uint32_t> items;
    LargeArray<std::uint64_t> ends;
  };

  bool is_deferred(std::size_t section) const;
  void list_heavies(std::size_t section, const Lists& all, const Row* rows) const;
  /// `from` heavies, and then `to`, are used up before and after the section's lights.
  void pack_section(std::size_t section, const Lists& all, std::uint32_t from, std::uint32_t to,
                    Row* rows) const;

  /// [sections + 1] Those of the sections before; until pack(), those of the one before.
  std::vector<Totals> totals_;
  /// [sections x kSectionSize] The lights' places in their section, and then the heavies'.
  std::unique_ptr<LargeArray<std::uint16_t>> places_;
  std::optional<Heavies> heavies_;
};

}  // namespace ldatrain::alias::cpu
