#pragma once

#include <cstdint>
#include <vector>

#include "alias/cpu/large_array.hpp"
#include "lda/cpu/passes.hpp"

namespace ldatrain::lda::cpu {

/// The tokens, grouped by word, and the iteration that runs both passes over them.
/// `Position` is std::uint32_t where that can number the tokens, else std::uint64_t.
template <class Position>
class TwoPassSampler {
 public:
  /// With no `start`, all tokens of a word start in one random topic. `corpus` must outlive the
  /// sampler, and the SIMD level must not change while it lives.
  TwoPassSampler(const Corpus& corpus, std::uint32_t topics, std::uint64_t seed, int threads,
                 alias::Method method = alias::Method::kAuto, std::span<const Token> start = {},
                 std::span<const Anchor> anchors = {});

  void iterate(std::uint32_t iteration, const Target& target);
  void read_tokens(const TokenSink& sink) const;
  State state() const;

 private:
  void place_tokens(std::span<const Token> start);
  /// An anchor is a run of tokens after its word's own, which no document has. This takes their
  /// proposals away, and adds them to the totals.
  void place_anchors();

  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  int threads_;
  std::vector<Anchor> anchors_;
  std::vector<std::uint64_t> anchor_starts_;  ///< Into tokens_.
  std::vector<std::uint64_t> word_sizes_;
  std::vector<std::uint64_t> word_starts_;  ///< [words + 1], into tokens_
  std::size_t used_words_;
  std::vector<Range> word_ranges_;
  std::vector<Range> document_ranges_;
  alias::cpu::LargeArray<Token> tokens_;
  alias::cpu::LargeArray<Position> positions_;  ///< Of the corpus's tokens, in tokens_.
  std::vector<std::uint64_t> topic_totals_;
  PassTables tables_;
  std::vector<Scratch> scratch_;  ///< [threads]
};

}  // namespace ldatrain::lda::cpu
