#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "corpus/text/lexicon.hpp"
#include "lda/mallet/token_splitter.hpp"

namespace ldatrain::mallet {

/// Makes instances of documents. Texts are split on several threads, and words are numbered in the
/// order in which they first come.
class Importer {
 public:
  /// `vocabulary` has the words that have their numbers already.
  Importer(Pipe pipe, const std::vector<std::string>& vocabulary, int threads);
  Importer(const Importer&) = delete;
  Importer& operator=(const Importer&) = delete;
  ~Importer() = default;

  /// Either all documents have a source, or none.
  void add(std::string name, std::string label, std::string text, std::string source = {});
  /// For a pipe that makes vectors, in place of add().
  void add_vector(std::string name, std::string label,
                  const std::vector<std::pair<std::string_view, double>>& values);

  Instances finish() &&;

 private:
  /// One thread's splitter, and the words that it has met.
  struct Worker {
    TokenSplitter splitter;
    corpus::Lexicon words = {};
    std::vector<WordId> numbers = {};  ///< [words], in the vocabulary of all
  };
  struct Pending {
    std::string text;
    std::size_t worker = 0;
    std::vector<WordId> tokens = {};  ///< In the worker's words.
  };

  void flush();
  void append_tokens(const Pending& document);
  void append_grams(const Pending& document);
  /// Replaces the last document's tokens with `entries`, which may repeat a word.
  void store_vector(std::vector<std::pair<WordId, double>> entries);

  Instances instances_;
  corpus::Lexicon vocabulary_;
  std::deque<Worker> workers_;
  std::vector<Pending> pending_;
  std::size_t pending_bytes_ = 0;
};

}  // namespace ldatrain::mallet
