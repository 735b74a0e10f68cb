#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::python {

/// Documents as Python gave them. With neither texts nor counts, they are the config's files.
struct Input {
  std::optional<std::vector<std::string>> texts = {};
  bool is_tokenized = false;  ///< The texts are tokens with spaces between them.
  std::optional<corpus::Corpus> counts = {};
  std::vector<std::string> ids = {};  ///< Of the texts; empty for their numbers.
};

/// Documents in a model's vocabulary.
struct Documents {
  std::shared_ptr<const corpus::Corpus> corpus;
  std::shared_ptr<const corpus::Notes> notes;  ///< May be null.
};

/// A matrix of documents by words in SciPy's CSR form, with rising columns in each row.
struct CountMatrix {
  std::span<const std::int64_t> row_starts;
  std::span<const std::int64_t> columns;
  std::span<const std::int64_t> counts;
  std::size_t width;
};

/// What a UCI file of the matrix gives. An empty `vocabulary` numbers the words from 1.
corpus::Corpus corpus_of(const CountMatrix& matrix, std::vector<std::string> vocabulary);

corpus::TrainingCorpus read_for_training(const Input& input, lda::Config config);

Documents read_for_model(const Input& input, const lda::Config& config, const lda::Model& model,
                         bool keep_notes);

}  // namespace ldatrain::python
