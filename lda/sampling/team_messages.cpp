#include "lda/sampling/team_messages.hpp"

#include <bit>
#include <cstring>

#include "corpus/base/team.hpp"

namespace ldatrain::lda {
namespace {

static_assert(std::endian::native == std::endian::little, "a move is the low bytes of a number");

template <class T>
T element(const char* array, std::size_t i) {
  T value;
  std::memcpy(&value, array + (i * sizeof value), sizeof value);
  return value;
}

/// Takes an array that corpus::pack() wrote off the front of `message`, with no copy.
template <class T>
std::string_view take_array(std::string_view& message) {
  const std::size_t bytes = corpus::unpack<std::uint64_t>(message) * sizeof(T);
  const std::string_view array = message.substr(0, bytes);
  message.remove_prefix(bytes);
  return array;
}

struct MoveLayout {
  std::uint64_t moves;
  std::uint32_t topic_bits;
  std::uint32_t bytes;
};

}  // namespace

std::string pack_rows(const WordTopicCounts& counts, Range words) {
  std::vector<std::uint16_t> sizes(words.end - words.begin);
  for (std::size_t w = words.begin; w < words.end; ++w)
    sizes[w - words.begin] = static_cast<std::uint16_t>(counts.offsets[w + 1] - counts.offsets[w]);

  const std::uint64_t first = counts.offsets[words.begin];
  std::vector<std::uint16_t> entries(counts.offsets[words.end] - first);
  const Topic* topics = counts.topics.data() + first;
  const std::uint32_t* values = counts.counts.data() + first;
  Topic any = 0;
  for (std::size_t i = 0; i < entries.size(); ++i) any |= topics[i];
  const std::uint32_t topic_bits = std::bit_width(any);
  const std::uint32_t most = 0xffffU >> topic_bits;
  for (std::size_t i = 0; i < entries.size(); ++i)
    entries[i] =
        static_cast<std::uint16_t>(topics[i] | (values[i] <= most ? values[i] << topic_bits : 0));
  std::vector<std::uint32_t> large;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (values[i] > most) large.push_back(values[i]);
  }

  std::string message;
  message.reserve(32 + (2 * (sizes.size() + entries.size())) + (4 * large.size()));
  corpus::pack(message, topic_bits);
  corpus::pack(message, sizes);
  corpus::pack(message, entries);
  corpus::pack(message, large);
  return message;
}

void unpack_rows(std::string_view message, WordTopicCounts& counts) {
  const auto topic_bits = corpus::unpack<std::uint32_t>(message);
  const std::string_view sizes = take_array<std::uint16_t>(message);
  const std::string_view entries = take_array<std::uint16_t>(message);
  const std::string_view large = take_array<std::uint32_t>(message);

  const std::uint64_t first = counts.offsets.back();
  for (std::size_t w = 0; w < sizes.size() / 2; ++w)
    counts.offsets.push_back(counts.offsets.back() + element<std::uint16_t>(sizes.data(), w));
  counts.topics.resize(counts.offsets.back());
  counts.counts.resize(counts.offsets.back());
  Topic* topics = counts.topics.data() + first;
  std::uint32_t* values = counts.counts.data() + first;
  for (std::size_t i = 0; i < entries.size() / 2; ++i) {
    const std::uint32_t entry = element<std::uint16_t>(entries.data(), i);
    topics[i] = static_cast<Topic>(entry & ((1U << topic_bits) - 1));
    values[i] = entry >> topic_bits;
  }
  for (std::size_t taken = 0; taken < large.size() / 4; ++values) {
    if (*values == 0) *values = element<std::uint32_t>(large.data(), taken++);
  }
}

std::string pack_moves(std::span<const std::span<const Move>> lists) {
  MoveLayout layout{};
  std::uint64_t any = 0;
  for (const std::span<const Move> list : lists) {
    layout.moves += list.size();
    for (const Move move : list) any |= std::bit_cast<std::uint64_t>(move);
  }
  const auto largest = std::bit_cast<Move>(any);
  layout.topic_bits = std::bit_width<Topic>(largest.from | largest.to);
  layout.bytes = (std::bit_width(largest.word) + (2 * layout.topic_bits) + 7) / 8;

  std::string message;
  corpus::pack(message, layout);
  // Each move is written and read as 8 bytes, so the last needs room for those.
  message.resize(sizeof layout + (layout.moves * layout.bytes) + 8);
  char* next = &message[sizeof layout];
  const auto [moves, bits, bytes] = layout;
  for (const std::span<const Move> list : lists) {
    for (const Move move : list) {
      const std::uint64_t packed =
          (((std::uint64_t{move.word} << bits) | move.from) << bits) | move.to;
      std::memcpy(next, &packed, sizeof packed);
      next += bytes;
    }
  }
  return message;
}

void unpack_moves(std::string_view message, std::vector<Move>& moves) {
  const auto [count, bits, bytes] = corpus::unpack<MoveLayout>(message);
  const std::uint64_t own = bytes == 8 ? ~0ULL : (1ULL << (8 * bytes)) - 1;
  const std::uint64_t topic = (1U << bits) - 1;
  moves.resize(moves.size() + count);
  const char* next = message.data();
  for (Move& move : std::span(moves).last(count)) {
    const std::uint64_t packed = element<std::uint64_t>(next, 0) & own;
    move = {static_cast<WordId>(packed >> (2 * bits)), static_cast<Topic>((packed >> bits) & topic),
            static_cast<Topic>(packed & topic)};
    next += bytes;
  }
}

}  // namespace ldatrain::lda
