#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "alias/cpu/build.hpp"
#include "lda/base/ranges.hpp"
#include "lda/sampling/pass_tables.hpp"

/// The two passes over the tokens, vectorised for the processor at hand.
namespace ldatrain::lda::cpu {

/// The tokens that one vector holds, at the SIMD level in use.
std::size_t vector_lanes();

/// The document pass reads this many positions past its last token, to fetch ahead.
inline constexpr std::size_t kPrefetchDistance = 48;

/// One thread's memory. Between passes, `counts` is all zero.
struct alignas(64) Scratch {
  Scratch(std::size_t topics, alias::Method method);

  std::size_t stride;  ///< The topics, padded as in PassTables.
  // By topic:
  std::vector<std::uint32_t> counts;
  std::vector<float> weights;         ///< F(k)
  std::vector<float> own_weights;     ///< F(k) without one token, where there is one.
  std::vector<std::uint64_t> totals;  ///< This thread's part of n_k.
  std::vector<std::uint64_t> marks;   ///< A bit for each, zero between uses.
  // By distinct topic of a word or document:
  std::vector<std::uint32_t> seen;
  std::vector<std::uint32_t> labels;
  std::vector<float> masses;
  std::vector<alias::Row> rows;
  // By token of a word or document:
  std::vector<std::uint32_t> chosen;
  std::vector<Token> gathered;

  alias::cpu::Builder builder;
};

/// Tokens grouped by word. Each word starts on a whole vector; the gaps hold valid topics.
struct WordView {
  Token* tokens;
  std::span<const std::uint64_t> starts;
  std::span<const std::uint64_t> sizes;
};

/// The same tokens by document.
template <class Position>
struct DocumentView {
  Token* tokens;
  const Position* positions;  ///< Of each of the corpus's tokens, in `tokens`.
  std::span<const std::uint64_t> offsets;
  std::uint64_t first_document = 0;
};

/// What one member of a team knows of the words of all.
struct TeamView {
  const WordTopicCounts& counts;
  std::span<const std::uint64_t> ranks;  ///< As in WordShare.
};

/// For each word: accepts the documents' proposals, builds its alias table, and draws from it.
void word_pass(const PassTables& tables, WordView view, Range words, Scratch& scratch);

/// Appends each word's counts to `out`.
void count_words(WordView view, Range words, Scratch& scratch, WordTopicCounts& out);

/// The word pass in two halves, for a team, which adds up the counts in between. The first appends
/// the new counts to `out`, and only the second may follow it.
void accept_by_word(const PassTables& tables, WordView view, Range words, TeamView team,
                    Scratch& scratch, WordTopicCounts& out);
void propose_by_word(const PassTables& tables, WordView view, Range words, TeamView team,
                     Scratch& scratch);

/// For each document: accepts the words' proposals and makes its own. Adds to `scratch.totals`.
void document_pass(const PassTables& tables, DocumentView<std::uint32_t> view, Range documents,
                   Scratch& scratch);
void document_pass(const PassTables& tables, DocumentView<std::uint64_t> view, Range documents,
                   Scratch& scratch);

}  // namespace ldatrain::lda::cpu
