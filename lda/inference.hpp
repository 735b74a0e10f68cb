#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lda/cpu/conditional.hpp"
#include "lda/device.hpp"
#include "lda/model.hpp"
#include "lda/ranges.hpp"

namespace ldatrain::lda {

/// How many of a document's tokens a topic has, on average.
struct TopicAmount {
  Topic topic;
  double tokens;

  bool operator==(const TopicAmount&) const = default;
};

inline constexpr std::uint32_t kMostInferenceIterations = 1'000'000;

struct InferenceOptions {
  std::uint64_t seed = 1;
  /// Sweeps over each document. Short documents get more, since their estimates are noisier.
  std::uint32_t iterations = 50;
};

/// How one document is sampled, on any device.
struct InferencePlan {
  Random random;
  std::uint32_t sweeps;
  std::uint32_t burn_in;  ///< The first sweeps, which are left out of the average.

  double mean(std::uint64_t sum) const { return static_cast<double>(sum) / (sweeps - burn_in); }
};

/// The sweeps over a document of this many tokens.
std::uint32_t sweeps_for(std::uint64_t tokens, const InferenceOptions& options);

/// `bag` is the document's words, sorted.
InferencePlan plan_inference(std::span<const WordId> bag, const InferenceOptions& options);

/// Finds the topics of new documents by Gibbs sampling against a fixed model.
class Inference {
 public:
  Inference(const Model& model, InferenceOptions options, int threads);

  /// The topics that occur in a document, in no particular order. They depend on the bag of
  /// `words`, the model and the options alone. Each `thread` can have one call under way.
  std::vector<TopicAmount> infer(std::span<const WordId> words, std::size_t thread);

 private:
  struct Worker {
    cpu::DocumentCounts counts;
    std::vector<std::uint64_t> sums;  ///< [topics], zero between calls
  };

  InferenceOptions options_;
  cpu::WordRows rows_;
  std::unique_ptr<const cpu::ConditionalTables> tables_;
  std::vector<Worker> workers_;
};

/// What Inference gives, for the documents of a corpus in rising order.
class CorpusInference {
 public:
  CorpusInference() = default;
  CorpusInference(const CorpusInference&) = delete;
  CorpusInference& operator=(const CorpusInference&) = delete;
  virtual ~CorpusInference() = default;

  /// Names the documents that amounts() is asked for next. One thread calls it.
  virtual void prepare(Range /*documents*/) {}
  /// Once for each document. Each `thread` can have one call under way.
  virtual std::vector<TopicAmount> amounts(std::size_t document, std::size_t thread) = 0;
};

/// `corpus` must outlive the result.
std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options, const DeviceOptions& device,
                                              int threads);

}  // namespace ldatrain::lda
