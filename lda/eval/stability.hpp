#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "lda/model/model.hpp"

/// How much of each topic comes again with another seed. docs/guides/choosing.md has the
/// definition.
namespace ldatrain::lda {

/// Matching takes memory for the square of the topics, and up to their cube in time.
inline constexpr std::size_t kMostMatchedTopics = 4000;

/// The Bhattacharyya coefficient of each topic of `a` with each of `b`, [a's][b's]: 1 for the same
/// distribution of words, and 0 if they share no word. The models have one vocabulary.
std::vector<double> topic_similarities(const Model& a, const Model& b, int threads = 1);

/// For each row of a square matrix, its column in the one-to-one matching with the largest sum.
std::vector<std::size_t> best_matching(std::span<const double> matrix, std::size_t size);

/// [runs][topics]: each topic's mean similarity to its matches in the other runs. The two or more
/// models have one vocabulary and one number of topics. Empty if `stops`, which is asked now and
/// then on the caller's thread, said so.
std::vector<std::vector<double>> stabilities(std::span<const Model* const> runs, int threads,
                                             const std::function<bool()>& stops = {});

}  // namespace ldatrain::lda
