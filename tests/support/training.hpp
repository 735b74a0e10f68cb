#pragma once

#include <vector>

#include "lda/sampling/staged_backend.hpp"
#include "lda/train/trainer.hpp"

/// Whole runs of the default sampler, in a form that tests can compare.
namespace ldatrain::testing {

/// Cuts even the short documents of the tests into pieces.
inline constexpr lda::Batching kShortPieces = {.batches = 8, .longest_piece = 12};

/// For a back end that starts from tokens, and has only dense sweeps.
inline lda::Stages dense_sweeps(std::uint32_t topics, lda::Batching batching = kShortPieces) {
  return {.first_topics = topics, .is_dense = true, .has_only_sweeps = true, .batching = batching};
}

/// Document d has row d mod `rows`. Each is the alpha of `least`, with some topics raised.
inline lda::SharedAlphaRows raised_rows(const corpus::Corpus& corpus, const lda::Priors& least,
                                        std::uint32_t rows) {
  std::vector<std::uint32_t> numbers(corpus.documents());
  for (std::uint32_t d = 0; d < numbers.size(); ++d) numbers[d] = d % rows;
  const auto topics = static_cast<std::uint32_t>(least.alpha.size());
  const auto made = std::make_shared<lda::AlphaRows>(numbers, rows, topics);
  for (std::uint32_t r = 0; r < rows; ++r) {
    for (std::uint32_t k = 0; k < topics; ++k)
      made->row(r)[k] = static_cast<float>(least.alpha[k] + (k % rows == r ? 2 : 0));
  }
  return made;
}

struct Estimate {
  std::uint32_t iterations = 0;
  lda::Priors priors = {};
  lda::State state = {};
  lda::MeanCounts words = {};
  std::vector<std::vector<lda::TopicAmount>> documents = {};

  bool operator==(const Estimate&) const = default;
};

inline Estimate run_to_end(lda::Trainer& trainer) {
  while (!trainer.is_done()) trainer.step();
  auto [priors, state] = trainer.result();
  Estimate estimate{trainer.iterations(), std::move(priors), std::move(state),
                    trainer.average()->words()};
  for (std::size_t d = 0; d < trainer.corpus().documents(); ++d)
    estimate.documents.push_back(trainer.average()->amounts(d));
  return estimate;
}

inline Estimate estimate_of(const corpus::Corpus& corpus, const lda::TrainOptions& options,
                            lda::Start start = {}) {
  lda::Trainer trainer(corpus, options, std::move(start));
  return run_to_end(trainer);
}

}  // namespace ldatrain::testing
