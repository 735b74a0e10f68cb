#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lda/cpu/conditional.hpp"
#include "lda/model.hpp"

namespace ldatrain::lda {

/// How many of a document's tokens a topic has, on average.
struct TopicAmount {
  Topic topic;
  double tokens;

  bool operator==(const TopicAmount&) const = default;
};

struct InferenceOptions {
  std::uint64_t seed = 1;
  /// Sweeps over each document. Short documents get more, since their estimates are noisier.
  std::uint32_t iterations = 50;
};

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

}  // namespace ldatrain::lda
