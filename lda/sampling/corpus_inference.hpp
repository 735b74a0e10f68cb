#pragma once

#include <cstddef>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/model/document_topics.hpp"

namespace ldatrain::lda {

/// What inference needs of a device: the topics of a corpus's documents, asked for in rising order.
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

}  // namespace ldatrain::lda
