#include "corpus/bytes/use_counts.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "corpus/bytes/spool.hpp"

namespace ldatrain::corpus {

/// A hash table in a sparse file. A key's high bits name its bucket, and it is in the first bucket,
/// from that one on, that had room.
class UseCounts::DiskTable {
 public:
  explicit DiskTable(int bits) : bits_(bits), descriptor_(open_temporary_file(folder_)) {}
  DiskTable(const DiskTable&) = delete;
  DiskTable& operator=(const DiskTable&) = delete;
  ~DiskTable() { ::close(descriptor_); }

  bool is_half_full() const { return 2 * keys_ >= buckets() * kSlots; }

  std::uint64_t add(std::uint64_t key, std::uint64_t uses) {
    for (std::uint64_t number = bucket_of(key);; ++number) {
      std::array<Slot, kSlots> bucket;
      read(number, bucket);
      if (const Slot* slot = add_to(bucket, key, uses)) {
        write(number, bucket);
        return slot->uses;
      }
    }
  }

  /// The keys are nearly in order, so a block of this table becomes a block of the new one.
  std::unique_ptr<DiskTable> larger() const {
    auto table = std::make_unique<DiskTable>(bits_ + 2);
    std::vector<Slot> block(kBlock * kSlots);
    std::vector<Slot> displaced;
    for (std::uint64_t first = 0; first < end_; first += kBlock) {
      read(first, block);
      std::vector<Slot> wider(4 * block.size());
      for (const Slot& slot : block) {
        if (slot.uses == 0) continue;
        const std::uint64_t number = table->bucket_of(slot.key);
        const bool is_placed =
            number >= 4 * first &&
            table->add_to(std::span(wider).subspan((number - (4 * first)) * kSlots), slot.key,
                          slot.uses) != nullptr;
        if (!is_placed) displaced.push_back(slot);
      }
      table->write(4 * first, wider);
    }
    for (const Slot& slot : displaced) table->add(slot.key, slot.uses);
    return table;
  }

 private:
  static constexpr std::size_t kSlots = 16;  ///< In a bucket.
  static constexpr std::size_t kBlock = 64;  ///< In buckets.
  struct Slot {
    std::uint64_t key = 0;
    std::uint64_t uses = 0;
  };

  std::uint64_t buckets() const { return std::uint64_t{1} << bits_; }
  std::uint64_t bucket_of(std::uint64_t key) const { return key >> (64 - bits_); }
  static off_t place_of(std::uint64_t number) {
    return static_cast<off_t>(number * kSlots * sizeof(Slot));
  }

  /// Null if the slots are full of other keys.
  const Slot* add_to(std::span<Slot> slots, std::uint64_t key, std::uint64_t uses) {
    for (Slot& slot : slots) {
      if (slot.uses != 0 && slot.key != key) continue;
      keys_ += slot.uses == 0 ? 1 : 0;
      slot = {key, slot.uses + uses};
      return &slot;
    }
    return nullptr;
  }

  void read(std::uint64_t number, std::span<Slot> slots) const {
    std::ranges::fill(slots, Slot{});  // and so they stay, past the end of the file
    if (::pread(descriptor_, slots.data(), slots.size_bytes(), place_of(number)) < 0)
      refuse_temporary_file(folder_);
  }

  void write(std::uint64_t number, std::span<const Slot> slots) {
    const std::size_t bytes = slots.size_bytes();
    if (std::cmp_not_equal(::pwrite(descriptor_, slots.data(), bytes, place_of(number)), bytes))
      refuse_temporary_file(folder_);
    end_ = std::max(end_, number + (slots.size() / kSlots));
  }

  int bits_;
  std::uint64_t keys_ = 0;
  std::uint64_t end_ = 0;  ///< In buckets. Keys that overflow the last one go on past it.
  std::string folder_;
  int descriptor_;
};

UseCounts::UseCounts(std::size_t most_in_memory) : most_in_memory_(most_in_memory) {}

UseCounts::~UseCounts() = default;

std::uint64_t UseCounts::add(std::uint64_t key) {
  if (first_keys_.size() < most_in_memory_ || first_keys_.contains(key)) return ++first_keys_[key];
  constexpr int kFirstBits = 10;
  if (!later_keys_) later_keys_ = std::make_unique<DiskTable>(kFirstBits);
  if (later_keys_->is_half_full()) later_keys_ = later_keys_->larger();
  return later_keys_->add(key, 1);
}

}  // namespace ldatrain::corpus
