#include "lda/sampling/team_messages.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <random>

namespace ldatrain::lda {
namespace {

TEST(TeamMessages, RowsOfAnyTopicsAndCountsComeBack) {
  std::mt19937 random(1);
  for (const std::uint32_t topics : {1U, 2U, 600U, 1024U, 1025U, kMaxTopics}) {
    WordTopicCounts counts;
    for (std::uint32_t word = 0; word < 9; ++word) {
      for (std::uint32_t k = 0; k < topics; ++k) {
        if (random() % 4 >= word % 5) continue;  // so rows are empty, sparse and full
        counts.topics.push_back(static_cast<Topic>(k));
        counts.counts.push_back((2U << (random() % 30)) - (k % 2));
      }
      counts.offsets.push_back(counts.topics.size());
    }
    WordTopicCounts received;
    for (const Range words : {Range{0, 1}, {1, 1}, {1, 6}, {6, 9}})
      unpack_rows(pack_rows(counts, words), received);
    EXPECT_TRUE(received == counts) << topics;
  }
}

TEST(TeamMessages, ASmallCountTakesTwoBytes) {
  const WordTopicCounts one{{0, 1}, {599}, {63}};
  const WordTopicCounts two{{0, 2}, {0, 599}, {1, 63}};
  const WordTopicCounts large{{0, 2}, {0, 599}, {1, 64}};
  EXPECT_EQ(pack_rows(two, {0, 1}).size(), pack_rows(one, {0, 1}).size() + 2);
  EXPECT_EQ(pack_rows(large, {0, 1}).size(), pack_rows(one, {0, 1}).size() + 6);
}

std::vector<std::uint64_t> sorted(std::span<const Move> moves) {
  std::vector<std::uint64_t> numbers;
  for (const Move move : moves) numbers.push_back(std::bit_cast<std::uint64_t>(move));
  std::ranges::sort(numbers);
  return numbers;
}

TEST(TeamMessages, MovesComeBackFromTheFewestBytes) {
  struct Case {
    std::vector<Move> sent;
    std::size_t bytes;
  };
  const std::vector<Case> cases = {
      {{{0, 0, 1}, {0, 1, 0}}, 1 + 1},
      {{{(1U << 18) - 1, 127, 5}, {1023, 127, 126}, {1024, 0, 1}, {0, 1, 0}}, 4 + 3 + 4 + 3},
      {{{1U << 18, 5, 127}, {(1U << 18) - 1, 5, 127}}, 5 + 4},
      {{{7, 65534, 0}, {~0U, 65534, 65533}}, 7 + 8}};
  for (const auto& [sent, bytes] : cases) {
    const std::array lists = {std::span(sent).first(1), std::span(sent).subspan(1)};
    const std::string message = pack_moves(lists);
    EXPECT_EQ(message.size(), pack_moves({}).size() + bytes);
    std::vector<Move> received(1);
    unpack_moves(pack_moves({}), received);
    unpack_moves(message, received);
    EXPECT_EQ(sorted(std::span(received).subspan(1)), sorted(sent));
  }
}

}  // namespace
}  // namespace ldatrain::lda
