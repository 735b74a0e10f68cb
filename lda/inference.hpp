#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lda/bag_order.hpp"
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

/// `bag` is the document's words, in their BagOrder.
InferencePlan plan_inference(std::span<const WordId> bag, const InferenceOptions& options);

/// Finds the topics of new documents by Gibbs sampling against a fixed model.
class Inference {
 public:
  Inference(const Model& model, InferenceOptions options, int threads);

  /// The topics that occur in a document, in no particular order. They depend on the bag of
  /// `words`, the model and the options alone. Each `thread` can have one call under way.
  std::vector<TopicAmount> infer(std::span<const WordId> words, std::size_t thread);
  /// The same for each of several documents, which is faster.
  std::vector<std::vector<TopicAmount>> infer_each(const Corpus& corpus, Range documents,
                                                   std::size_t thread);

 private:
  /// The memory for one document at a time.
  struct Seat {
    cpu::DocumentCounts counts;
    std::vector<std::uint64_t> sums;  ///< [topics], zero between documents
    std::vector<Topic> found;         ///< The first `listed` are the topics that have a sum.
    std::size_t listed = 0;
    std::vector<WordId> bag = {};
    std::vector<WordId> room = {};
    std::vector<Topic> topics = {};
    InferencePlan plan = {Random(0), 0, 0};
    std::uint32_t sweep = 0;

    void admit(std::span<const WordId> words, const BagOrder& order,
               const InferenceOptions& options);
    cpu::Sweep next_sweep();
    /// Adds the sweep that has ended to the sums. True if it was the last.
    bool end_sweep();
    std::vector<TopicAmount> leave();
  };

  InferenceOptions options_;
  BagOrder order_;
  cpu::WordRows rows_;
  std::unique_ptr<const cpu::ConditionalTables> tables_;
  std::vector<Seat> seats_;  ///< [threads][kSweepsTogether]
};

/// What Inference gives, for the documents of a corpus in rising order.
class CorpusInference {
 public:
  CorpusInference() = default;
  CorpusInference(const CorpusInference&) = delete;
  CorpusInference& operator=(const CorpusInference&) = delete;
  virtual ~CorpusInference() = default;

  /// Names the documents that amounts() is asked for next, and may do all their work. One thread
  /// calls it.
  virtual void prepare(Range /*documents*/) {}
  /// Once for each document. Each `thread` can have one call under way.
  virtual std::vector<TopicAmount> amounts(std::size_t document, std::size_t thread) = 0;
};

/// `corpus` must outlive the result.
std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options, const DeviceOptions& device,
                                              int threads);

}  // namespace ldatrain::lda
