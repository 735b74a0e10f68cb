#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "lda/sampling/backend.hpp"

/// The forms in which a chain passes from one back end to another.
namespace ldatrain::lda {

/// `expected` is their number, if it is known.
inline std::vector<Token> all_tokens(const Backend& backend, std::uint64_t expected = 0) {
  std::vector<Token> tokens;
  tokens.reserve(expected);
  backend.read_tokens([&](std::span<const Token> block) {
    tokens.insert(tokens.end(), block.begin(), block.end());
  });
  return tokens;
}

inline std::vector<Topic> topics_of(std::span<const Token> tokens) {
  std::vector<Topic> topics(tokens.size());
  std::ranges::transform(tokens, topics.begin(), &Token::topic);
  return topics;
}

inline std::vector<Token> settled_tokens(std::span<const Topic> topics) {
  std::vector<Token> tokens(topics.size());
  std::ranges::transform(topics, tokens.begin(), settled_token);
  return tokens;
}

}  // namespace ldatrain::lda
