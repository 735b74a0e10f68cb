#include "lda/train/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "lda/backends/samplers.hpp"
#include "lda/base/special.hpp"
#include "lda/train/tuning.hpp"

namespace ldatrain::lda {
namespace {

constexpr Tuning::Plain kPlain = kTuning.plain;

std::uint32_t before_finishing(const TrainOptions& options) {
  return options.iterations - std::min(options.iterations, options.finishing_sweeps);
}

double mean_count(const Corpus& corpus, std::uint32_t topics) {
  const auto tokens = static_cast<double>(corpus.team->total(corpus.tokens()));
  return tokens / (static_cast<double>(used_words(corpus)) * topics);
}

}  // namespace

std::uint32_t warmup_length(const TrainOptions& options) {
  if (!sampler_info(options.sampler).has_warmup) return 0;
  const std::uint32_t room = before_finishing(options);
  if (options.warmup) return std::min(*options.warmup, room);
  // Priors are learned after the warm-up, and need time of their own.
  return std::min(room - (room / (options.optimize_priors ? 2 : 16)), kPlain.longest_warmup);
}

void extend_trend(std::vector<double>& trend, double log_likelihood) {
  trend.push_back(log_likelihood);
  if (trend.size() > 2 * kPlain.half_trend) trend.erase(trend.begin());
}

bool has_converged(const std::vector<double>& trend, double tolerance) {
  if (trend.size() < 2 * kPlain.half_trend) return false;
  double change = 0;
  for (std::size_t i = 0; i < kPlain.half_trend; ++i)
    change += trend[kPlain.half_trend + i] - trend[i];
  return std::abs(change) / kPlain.half_trend < tolerance;
}

Schedule::Schedule(const Corpus& corpus, const TrainOptions& options)
    : options_(options),
      warmup_(warmup_length(options)),
      mean_count_(mean_count(corpus, options.topics)) {}

bool Schedule::is_finishing(std::uint32_t iteration) const {
  return iteration > before_finishing(options_);
}

bool Schedule::learns_priors(std::uint32_t iteration) const {
  if (!options_.optimize_priors) return false;
  // Priors that fit a random start would hold the chain there.
  const std::uint32_t burn_in = std::max(warmup_, std::min(options_.iterations / 2, 50U));
  return iteration == options_.iterations ||
         (iteration > burn_in && iteration % kPlain.learn_every == 0);
}

bool Schedule::judges_convergence(std::uint32_t iteration) const {
  return options_.tolerance > 0 && iteration > warmup_ && iteration % kPlain.learn_every == 0 &&
         !is_finishing(iteration);
}

bool Schedule::is_scored(std::uint32_t iteration) const {
  return iteration == options_.iterations || is_logged(options_, iteration);
}

Target Schedule::target(std::uint32_t iteration, const Priors& priors) const {
  Target target{priors};
  if (iteration > warmup_) return target;
  const double now = iteration;
  const double end = warmup_;
  target.priors.beta +=
      mean_count_ * kPlain.first_smoothing *
      portable_exp(portable_log(kPlain.last_smoothing / kPlain.first_smoothing) * now / end);
  const double turn = end - std::min(end / 2, kPlain.most_sharp_iterations);
  target.sharpness = now < turn ? kPlain.first_sharpness * (turn - now) / turn
                                : kPlain.last_sharpness * (now - turn) / (end - turn);
  return target;
}

}  // namespace ldatrain::lda
