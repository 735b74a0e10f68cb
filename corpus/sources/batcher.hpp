#pragma once

#include <functional>
#include <memory>

#include "corpus/base/documents.hpp"
#include "corpus/sources/open_corpus.hpp"

namespace ldatrain::corpus {

/// Collects documents as they are read, and hands them on in a model's words, some at a time.
class Batcher {
 public:
  Batcher() = default;
  Batcher(const Batcher&) = delete;
  Batcher& operator=(const Batcher&) = delete;
  virtual ~Batcher() = default;

  /// Reads to the end of the corpus, and hands on all of it.
  virtual void read(OpenCorpus corpus) = 0;
  /// Hands on the whole documents that it has. It may be called while read() waits for input.
  virtual void flush() = 0;
};

/// What a Batcher fills in, and whom it tells.
struct BatchTarget {
  Corpus batch;                   ///< Has the model's vocabulary.
  std::function<void()> deliver;  ///< Takes `batch`, and leaves it with no documents.
  std::uint64_t tokens = 0;       ///< So far, with those that the vocabulary lacks.
  std::string first_text = {};
};

// The arguments of these two must outlive the result.
std::unique_ptr<Batcher> make_text_batcher(const Source& source, const WordRules& rules,
                                           int threads, BatchTarget& target);
std::unique_ptr<Batcher> make_count_batcher(const Source& source, BatchTarget& target);

}  // namespace ldatrain::corpus
