#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ldatrain::corpus {

/// Numbers distinct words in the order that they come. Every token of a corpus is looked up
/// here, so a short word is found without leaving its slot.
class Lexicon {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  /// The number of `text`, and whether it is new.
  std::pair<std::uint32_t, bool> intern(std::string_view text);

  /// The number of `text`, or kAbsent.
  std::uint32_t find(std::string_view text) const;

  std::uint32_t size() const { return static_cast<std::uint32_t>(ends_.size() - 1); }
  std::string_view word(std::uint32_t number) const {
    return std::string_view(spellings_).substr(ends_[number], ends_[number + 1] - ends_[number]);
  }

 private:
  struct Slot {
    std::uint64_t key = 0;  ///< The bytes of a word of up to 8; else their hash.
    std::uint32_t size = 0;
    std::uint32_t number = kAbsent;
  };

  std::size_t home(std::uint64_t key) const;
  /// The slot that has `text`, or else the free one where it belongs.
  std::size_t locate(std::string_view text, std::uint64_t key) const;
  std::pair<std::uint32_t, bool> intern_any(std::string_view text);
  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(1024);
  std::string spellings_;
  std::vector<std::size_t> ends_ = {0};
};

}  // namespace ldatrain::corpus
