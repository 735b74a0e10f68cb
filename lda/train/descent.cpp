#include "lda/train/descent.hpp"

#include <algorithm>
#include <utility>

#include "lda/backends/tokens.hpp"
#include "lda/base/threads.hpp"
#include "lda/train/merge.hpp"
#include "lda/train/strategy.hpp"

namespace ldatrain::lda {

Descent::Descent(const Corpus& corpus, const TrainOptions& options, std::uint64_t seed,
                 DescentLengths lengths)
    : corpus_(&corpus), options_(auto_options()), lengths_(lengths) {
  options_.alpha = options.alpha;
  options_.beta = options.beta;
  options_.optimize_priors = options.optimize_priors;
  options_.device = options.device;
  options_.device.is_logged = false;
  options_.threads = options.threads;
  options_.seed = seed;
  options_.log_every = 0;
  options_.finishing_sweeps = kTuning.descent.samples * kTuning.averaging.sample_every;
}

bool Descent::go_to(std::uint32_t wanted, const std::function<bool()>& stops) {
  report_ = {};
  TrainOptions options = options_;
  if (topics() == 0) {
    options.topics = wanted;
    options.iterations = lengths_.first_run;
    options.warmup = lengths_.first_run / 3;
    if (!train(options, {}, stops)) return false;
  }
  // The first model gets these sweeps too. Its mean over more samples would else score better.
  options.iterations = lengths_.step;
  do {
    options.topics = std::max(wanted, topics() * 2 / 3);
    options.seed = Random(options_.seed).bits(options.topics);
    if (!train(options, merged_into(options), stops)) return false;
  } while (topics() > wanted);
  return true;
}

Start Descent::merged_into(const TrainOptions& options) {
  merge_topics(*corpus_, result_.state, result_.priors, options.topics,
               resolve_threads(options.threads));
  return sweeps_from(options.optimize_priors ? result_.priors : given_priors(resolve(options)),
                     settled_tokens(result_.state.topics, resolve_threads(options.threads)),
                     lengths_.loose_sweeps);
}

bool Descent::train(TrainOptions options, Start start, const std::function<bool()>& stops) {
  Trainer trainer(*corpus_, std::move(options), std::move(start));
  const IterationReport before = report_;
  while (!trainer.is_done()) {
    report_ = trainer.step();
    if (stops()) return false;
  }
  report_.iteration += before.iteration;
  report_.seconds += before.seconds;
  result_ = trainer.result();
  mean_ = trainer.average()->words();
  return true;
}

Model Descent::model() const {
  Model model;
  model.vocabulary = corpus_->vocabulary;
  model.priors = result_.priors;
  model.word_topic = result_.state.word_topic;
  model.mean = mean_;
  return model;
}

}  // namespace ldatrain::lda
