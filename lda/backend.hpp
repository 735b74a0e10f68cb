#pragma once

#include <cstdint>

#include "lda/histograms.hpp"
#include "lda/state.hpp"

namespace ldatrain::lda {

/// The distribution that an iteration samples from. With no sharpness it is LDA's posterior.
struct Target {
  Priors priors;
  double sharpness = 0;  ///< n_wk is raised to the power 1 + s, and r(k) to 1 + s / 2.
};

/// What the trainer's loop needs of a sampler. Iterations are numbered from 1.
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

  virtual State state() const = 0;
  virtual Histograms histograms() const = 0;
};

}  // namespace ldatrain::lda
