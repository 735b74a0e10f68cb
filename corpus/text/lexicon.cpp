#include "corpus/text/lexicon.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <cstring>

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kInlineBytes = sizeof(std::uint64_t);

/// Up to 8 bytes, from reads that may overlap; with the size, the key tells the word.
[[gnu::always_inline]] inline std::uint64_t key_of(std::string_view word) {
  const std::size_t size = word.size();
  if (size > kInlineBytes) return XXH3_64bits(word.data(), size);
  if (size >= 4) {
    std::uint32_t head = 0;
    std::uint32_t tail = 0;
    std::memcpy(&head, word.data(), 4);
    std::memcpy(&tail, word.data() + size - 4, 4);
    return (std::uint64_t{tail} << 32) | head;
  }
  if (size == 0) return 0;
  const auto byte = [&](std::size_t i) {
    return std::uint64_t{static_cast<std::uint8_t>(word[i])};
  };
  return byte(0) | (byte(size / 2) << 8) | (byte(size - 1) << 16);
}

}  // namespace

std::size_t Lexicon::home(std::uint64_t key) const {
  return ((key ^ (key >> 29)) * 0x9e3779b97f4a7c15) >> std::countl_zero((slots_.size() - 1) | 1);
}

[[gnu::always_inline]] inline std::size_t Lexicon::locate(std::string_view text,
                                                          std::uint64_t key) const {
  std::size_t at = home(key);
  for (; slots_[at].number != kAbsent; at = (at + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[at];
    if (slot.key == key && slot.size == text.size() &&
        (text.size() <= kInlineBytes || word(slot.number) == text)) {
      break;
    }
  }
  return at;
}

std::uint32_t Lexicon::find(std::string_view text) const {
  return slots_[locate(text, key_of(text))].number;
}

// Most tokens are short and known. Their path makes no call, and so saves no registers.
std::pair<std::uint32_t, bool> Lexicon::intern(std::string_view text) {
  if (text.size() <= kInlineBytes) {
    const std::uint32_t number = slots_[locate(text, key_of(text))].number;
    if (number != kAbsent) return {number, false};
  }
  return intern_any(text);
}

[[gnu::noinline]] std::pair<std::uint32_t, bool> Lexicon::intern_any(std::string_view text) {
  const std::uint64_t key = key_of(text);
  const std::size_t at = locate(text, key);
  if (slots_[at].number != kAbsent) return {slots_[at].number, false};
  const std::uint32_t number = size();
  slots_[at] = {key, static_cast<std::uint32_t>(text.size()), number};
  spellings_ += text;
  ends_.push_back(spellings_.size());
  if (std::size_t{size()} * 2 > slots_.size()) grow();
  return {number, true};
}

void Lexicon::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(slots_.size() * 2));
  for (const Slot& slot : old) {
    if (slot.number == kAbsent) continue;
    std::size_t at = home(slot.key);
    while (slots_[at].number != kAbsent) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = slot;
  }
}

}  // namespace ldatrain::corpus
