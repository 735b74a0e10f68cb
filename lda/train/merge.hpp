#pragma once

#include <cstdint>
#include <vector>

#include "lda/model/state.hpp"

namespace ldatrain::lda {

/// Merges `topics` topics into `wanted`, a pair at a time, and returns each topic's new number.
///
/// The pair that goes first is the one whose merging loses the least log-likelihood, with every
/// distribution at its maximum. For topics a and b that is
///     f(n_a, n_b) - sum_w f(n_wa, n_wb) - sum_d f(n_da, n_db),
/// where f(x, y) = (x + y) log(x + y) - x log x - y log y.
///
/// If the loss is over 5/6 of f(n_a, n_b), the two are unrelated and only cheap because they are
/// small. Merged, they would stay one incoherent topic. So the smaller joins the largest topic that
/// is not pinned instead, from where sampling soon moves its tokens to wherever they fit.
///
/// The first `pinned` topics keep their numbers, and no two of them are merged. In a team, all call
/// it together, and `state` has the word counts of all. Memory grows with the square of `topics`.
std::vector<Topic> plan_merges(const Corpus& corpus, const State& state, std::uint32_t topics,
                               std::uint32_t wanted, std::uint32_t pinned, int threads);

/// Gives each topic k the number `numbers[k]`.
void renumber_topics(State& state, std::span<const Topic> numbers);

/// Both steps, for the topics of `priors`. A merged topic has the largest alpha of its parts.
void merge_topics(const Corpus& corpus, State& state, Priors& priors, std::uint32_t wanted,
                  std::uint32_t pinned, int threads);

}  // namespace ldatrain::lda
