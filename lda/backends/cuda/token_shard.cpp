#include "lda/backends/cuda/token_shard.hpp"

#include <algorithm>
#include <numeric>

#include "lda/backends/cuda/primitives/count_table.hpp"

namespace ldatrain::lda::cuda {

std::uint64_t TokenShardPlan::fixed_bytes(std::size_t words) {
  return (12 * words) + (10 * Arena::kAlignment);
}

std::uint64_t TokenShardPlan::document_bytes(std::uint64_t tokens, std::uint32_t topics) {
  // At worst there are three tiles for every kTileTokens tokens.
  const std::uint64_t bytes =
      4 + (12 * tokens) + alias::divide_up(3 * sizeof(Tile) * tokens, kTileTokens);
  if (tokens <= kTileTokens) return bytes;
  return bytes + (2 * tokens) + (std::uint64_t{4} * CountTable::size_for(tokens, topics));
}

TokenShardPlan::TokenShardPlan(const Corpus& corpus, Range documents, std::uint32_t topics)
    : corpus_(corpus), documents_(documents), topics_(topics) {
  const auto offsets = std::span(corpus.offsets).subspan(documents.begin);
  for (std::uint32_t d = 0; d < documents.end - documents.begin; ++d) {
    const auto begin = static_cast<std::uint32_t>(offsets[d] - offsets[0]);
    const auto end = static_cast<std::uint32_t>(offsets[d + 1] - offsets[0]);
    if (end - begin > kTileTokens) {
      for (std::uint32_t at = begin; at < end; at += kTileTokens) {
        long_tiles_.push_back(
            {d, d, at, std::min(at + kTileTokens, end), long_tokens_, long_slots_});
      }
      long_tokens_ += end - begin;
      long_slots_ += CountTable::size_for(end - begin, topics);
    } else if (!short_tiles_.empty() && end - short_tiles_.back().begin <= kTileTokens) {
      short_tiles_.back().last_document = d;
      short_tiles_.back().end = end;
    } else if (end > begin) {
      short_tiles_.push_back({d, d, begin, end, 0, 0});
    }
  }
}

TokenShard TokenShardPlan::lay_out(std::byte* memory, ShardExtent& extent) const {
  const std::uint64_t tokens = corpus_.offsets[documents_.end] - corpus_.offsets[documents_.begin];
  Arena arena(memory);
  TokenShard shard{};
  shard.first_document = corpus_.first_document + documents_.begin;
  shard.tokens = arena.take<Token>(tokens);
  extent.changing = arena.used();
  shard.positions = arena.take<std::uint32_t>(tokens);
  shard.offsets = arena.take<std::uint32_t>(documents_.end - documents_.begin + 1);
  shard.word_starts = arena.take<std::uint64_t>(corpus_.vocabulary.size() + 1);
  shard.word_ranks = arena.take<std::uint32_t>(corpus_.vocabulary.size());
  shard.short_tiles = arena.take<Tile>(short_tiles_.size());
  shard.long_tiles = arena.take<Tile>(long_tiles_.size());
  extent.stored = arena.used();
  shard.long_chosen = arena.take<Topic>(long_tokens_);
  shard.long_counts = arena.take<std::uint32_t>(long_slots_);
  extent.all = arena.used();
  return shard;
}

ShardExtent TokenShardPlan::extent() const {
  ShardExtent extent{};
  lay_out(nullptr, extent);
  return extent;
}

TokenShard TokenShardPlan::view(std::byte* memory) const {
  ShardExtent unused{};
  return lay_out(memory, unused);
}

void TokenShardPlan::fill(std::byte* memory, std::uint64_t seed, std::span<const Token> start,
                          std::vector<std::uint32_t>& ranks) const {
  const TokenShard shard = view(memory);
  const std::uint64_t first = corpus_.offsets[documents_.begin];
  for (std::size_t d = 0; d < shard.offsets.size(); ++d) {
    shard.offsets[d] = static_cast<std::uint32_t>(corpus_.offsets[documents_.begin + d] - first);
  }
  std::ranges::copy(short_tiles_, shard.short_tiles.begin());
  std::ranges::copy(long_tiles_, shard.long_tiles.begin());
  std::ranges::copy(ranks, shard.word_ranks.begin());

  const auto words = std::span(corpus_.words).subspan(first, shard.tokens.size());
  std::ranges::fill(shard.word_starts, 0);
  for (const WordId word : words) ++shard.word_starts[word + 1];
  std::partial_sum(shard.word_starts.begin(), shard.word_starts.end(), shard.word_starts.begin());
  for (std::size_t i = 0; i < words.size(); ++i) {
    const WordId word = words[i];
    shard.positions[i] = static_cast<std::uint32_t>(shard.word_starts[word] + ranks[word]++ -
                                                    shard.word_ranks[word]);
    if (!start.empty()) shard.tokens[shard.positions[i]] = start[first + i];
  }
  if (!start.empty()) return;
  for (WordId word = 0; word < ranks.size(); ++word) {
    std::fill_n(shard.tokens.data() + shard.word_starts[word], ranks[word] - shard.word_ranks[word],
                first_token(seed, word, topics_));
  }
}

}  // namespace ldatrain::lda::cuda
