#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lda/backends/cpu/conditional.hpp"
#include "lda/base/ranges.hpp"
#include "lda/model/model.hpp"
#include "lda/sampling/bag_order.hpp"
#include "lda/sampling/corpus_inference.hpp"
#include "lda/sampling/inference_plan.hpp"

namespace ldatrain::lda {

/// Finds the topics of new documents by Gibbs sampling against a fixed model.
class Inference {
 public:
  Inference(const Model& model, InferenceOptions options, int threads);

  /// The topics that occur in a document, in no particular order. They depend on the bag of
  /// `words`, the model and the options alone. Each `thread` can have one call under way.
  std::vector<TopicAmount> infer(std::span<const WordId> words, std::size_t thread);
  /// The same for a document with an alpha of its own, if it has `features`.
  std::vector<TopicAmount> infer(std::span<const WordId> words, std::span<const Feature> features,
                                 std::size_t thread);
  /// The same for each of several documents, which is faster.
  std::vector<std::vector<TopicAmount>> infer_each(const Corpus& corpus, Range documents,
                                                   std::size_t thread);

 private:
  /// The memory for one document at a time.
  struct DocumentSlot {
    cpu::DocumentCounts counts;
    std::vector<std::uint64_t> sums;  ///< [topics], zero between documents
    std::vector<Topic> found;         ///< The first `listed` are the topics that have a sum.
    std::size_t listed = 0;
    std::vector<WordId> bag = {};
    std::vector<WordId> scratch = {};
    std::vector<Topic> topics = {};
    InferencePlan plan = {Random(0), 0, 0};
    std::uint32_t sweep = 0;
    std::vector<float> own_alpha = {};

    void load(std::span<const WordId> words, const BagOrder& order,
              const InferenceOptions& options);
    cpu::Sweep next_sweep();
    /// Adds the sweep that has ended to the sums. True if it was the last.
    bool end_sweep();
    /// Returns the document's topics, and frees the slot.
    std::vector<TopicAmount> store();
  };

  /// A thread allocates its own, or those of two threads could share a cache line.
  std::vector<DocumentSlot>& slots_of(std::size_t thread);
  std::vector<TopicAmount> infer_in(DocumentSlot& slot, std::span<const WordId> words) const;

  InferenceOptions options_;
  Priors priors_;
  BagOrder order_;
  cpu::WordRows rows_;
  std::unique_ptr<const cpu::ConditionalTables> tables_;
  std::vector<std::vector<DocumentSlot>>
      slots_;  ///< [threads][kSweepsTogether + 1]; the last is for own alphas
};

/// The topics of documents that have `features`, on the CPU. `prepare` is told each run of them.
DocumentTopics infer_with_features(const Model& model, const Corpus& corpus,
                                   DocumentFeatures features, InferenceOptions options, int threads,
                                   const std::function<void(Range)>& prepare = {});

/// `corpus` must outlive the result.
std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options, const DeviceOptions& device,
                                              int threads);

}  // namespace ldatrain::lda
