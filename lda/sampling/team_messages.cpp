#include "lda/sampling/team_messages.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <memory>

#include "corpus/base/team.hpp"

namespace ldatrain::lda {
namespace {

static_assert(std::endian::native == std::endian::little, "a move is the low bytes of a number");

template <class T>
T element(std::string_view array, std::size_t i) {
  T value;
  std::memcpy(&value, &array[i * sizeof value], sizeof value);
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

/// The short moves come first in a message. They lack the last byte, which would be zero.
struct MoveLayout {
  std::uint64_t short_moves;
  std::uint64_t long_moves;
  std::uint32_t topic_bits;
  std::uint32_t long_bytes;
};

/// Fills `moves` from numbers of `bytes` each, and returns what follows those.
std::string_view read_moves(std::string_view next, std::uint32_t bytes, std::uint32_t topic_bits,
                            std::span<Move> moves) {
  const std::uint64_t own = bytes == 8 ? ~0ULL : (1ULL << (8 * bytes)) - 1;
  const std::uint64_t topic = (1U << topic_bits) - 1;
  for (Move& move : moves) {
    const std::uint64_t packed = element<std::uint64_t>(next, 0) & own;
    move = {static_cast<WordId>(packed >> (2 * topic_bits)),
            static_cast<Topic>((packed >> topic_bits) & topic), static_cast<Topic>(packed & topic)};
    next.remove_prefix(bytes);
  }
  return next;
}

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
    counts.offsets.push_back(counts.offsets.back() + element<std::uint16_t>(sizes, w));
  counts.topics.resize(counts.offsets.back());
  counts.counts.resize(counts.offsets.back());
  Topic* topics = counts.topics.data() + first;
  std::uint32_t* values = counts.counts.data() + first;
  for (std::size_t i = 0; i < entries.size() / 2; ++i) {
    const std::uint32_t entry = element<std::uint16_t>(entries, i);
    topics[i] = static_cast<Topic>(entry & ((1U << topic_bits) - 1));
    values[i] = entry >> topic_bits;
  }
  for (std::size_t taken = 0; taken < large.size() / 4; ++values) {
    if (*values == 0) *values = element<std::uint32_t>(large, taken++);
  }
}

std::string pack_moves(std::span<const std::span<const Move>> lists) {
  std::uint64_t count = 0;
  std::uint64_t any = 0;
  for (const std::span<const Move> list : lists) {
    count += list.size();
    for (const Move move : list) any |= std::bit_cast<std::uint64_t>(move);
  }
  const auto largest = std::bit_cast<Move>(any);
  const std::uint32_t bits = std::bit_width<Topic>(largest.from | largest.to);
  const std::uint32_t bytes =
      std::max<std::uint32_t>((std::bit_width(largest.word) + (2 * bits) + 7) / 8, 1);

  // Each move is written and read as 8 bytes, so the last needs room for those.
  const std::size_t room = (count * bytes) + 8;
  const auto both = std::make_unique_for_overwrite<char[]>(2 * room);  // NOLINT(*-avoid-c-arrays)
  char* const shorts = both.get();
  char* const longs = shorts + room;
  std::uint64_t short_count = 0;
  std::uint64_t long_count = 0;
  for (const std::span<const Move> list : lists) {
    for (const Move move : list) {
      const std::uint64_t packed =
          (((std::uint64_t{move.word} << bits) | move.from) << bits) | move.to;
      std::memcpy(shorts + (short_count * (bytes - 1)), &packed, sizeof packed);
      std::memcpy(longs + (long_count * bytes), &packed, sizeof packed);
      const std::uint64_t is_long = ((packed >> (8 * (bytes - 1))) + 255) >> 8;  // with no branch
      short_count += 1 - is_long;
      long_count += is_long;
    }
  }
  std::string message;
  message.reserve(sizeof(MoveLayout) + room);
  corpus::pack(message, MoveLayout{short_count, long_count, bits, bytes});
  message.append(shorts, short_count * (bytes - 1)).append(longs, long_count * bytes).append(8, 0);
  return message;
}

void unpack_moves(std::string_view message, std::vector<Move>& moves) {
  const auto [shorts, longs, bits, bytes] = corpus::unpack<MoveLayout>(message);
  moves.resize(moves.size() + shorts + longs);
  const std::span<Move> added = std::span(moves).last(shorts + longs);
  read_moves(read_moves(message, bytes - 1, bits, added.first(shorts)), bytes, bits,
             added.last(longs));
}

}  // namespace ldatrain::lda
