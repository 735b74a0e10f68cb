#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "lda/model/histograms.hpp"
#include "lda/model/state.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

/// The distribution that an iteration samples from. With no sharpness it is LDA's posterior.
struct Target {
  Priors priors;
  double sharpness = 0;  ///< n_wk is raised to the power 1 + s, and r(k) to 1 + s / 2.
};

/// Takes all tokens in the corpus's order, a block at a time.
using TokenSink = std::function<void(std::span<const Token>)>;

/// Gives `sink` the tokens `token_at(i)`, for i below `count`.
template <class TokenAt>
void emit_tokens(std::uint64_t count, const TokenAt& token_at, const TokenSink& sink) {
  std::vector<Token> block;
  for (std::uint64_t first = 0; first < count; first += block.size()) {
    block.resize(std::min<std::uint64_t>(count - first, 1 << 16));
    for (std::size_t i = 0; i < block.size(); ++i) block[i] = token_at(first + i);
    sink(block);
  }
}

inline void emit_tokens(std::span<const Topic> topics, const TokenSink& sink) {
  emit_tokens(topics.size(), [&](std::uint64_t i) { return settled_token(topics[i]); }, sink);
}

/// What the trainer's loop needs of a sampler. Iterations are numbered from 1.
///
/// Each is made from `start`: the corpus's tokens, or none for a random start. Its counts include
/// the anchors of its options.
///
/// In a team, each member has a back end of any kind for its own documents. Their calls to the team
/// must match: one sum_counts() when they are made, and two in each iterate(), after the word
/// pass's moves and after the document pass. The leader alone adds the anchors to what it sends.
/// sweep() is cpu::Finisher's. The other functions do not communicate: their word counts are the
/// whole team's, and all else is the member's own.
class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// Gives every token a chance to move.
  virtual void iterate(std::uint32_t iteration, const Target& target) = 0;

  /// Draws every token from its full conditional. No iterate() follows.
  virtual void sweep(std::uint32_t iteration, const Priors& priors) = 0;

  /// The two calls above may return before their work is done. This waits for it.
  virtual void wait() const {}

  /// A back end of any kind that starts from these tokens goes on just as this one would.
  virtual void read_tokens(const TokenSink& sink) const = 0;
  virtual State state() const = 0;
  virtual Histograms histograms() const = 0;
  /// histograms() without the anchors. Unset if the caller may as well count them from state().
  virtual std::optional<Histograms> unanchored_histograms() const { return {}; }
};

/// A back end whose every iteration draws from the full conditional, and so cannot sharpen it. In a
/// team, all members must have one of the same kind.
class SweepingBackend : public Backend {
 public:
  void iterate(std::uint32_t iteration, const Target& target) final {
    sweep(iteration, target.priors);
  }
};

}  // namespace ldatrain::lda
