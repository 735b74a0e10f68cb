#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::python {

/// A matrix of documents by words in SciPy's CSR form, with rising columns in each row.
struct CountMatrix {
  std::span<const std::int64_t> row_starts;
  std::span<const std::int32_t> columns;
  std::span<const std::int32_t> counts;
  std::size_t width;
  std::vector<std::string> words;     ///< If it is empty, the columns are numbered from 1.
  std::shared_ptr<const void> owner;  ///< Of the three arrays.
};

/// Documents as Python gave them. With none of the four kinds, they are the config's files.
struct Input {
  std::optional<std::vector<std::string>> texts = {};
  bool is_tokenized = false;  ///< The texts are tokens with spaces between them.
  std::optional<CountMatrix> counts = {};
  std::optional<std::vector<corpus::Column>> table = {};
  std::filesystem::path file = {};    ///< A temporary one, which no config should name.
  std::vector<std::string> ids = {};  ///< For documents that would otherwise go by their numbers.
  std::vector<corpus::Column> metadata = {};  ///< Of the counts' rows.
};

/// Documents in a model's vocabulary.
struct Documents {
  std::shared_ptr<const corpus::Corpus> corpus;
  std::shared_ptr<const corpus::Notes> notes;  ///< May be null.
  lda::DocumentFeatures features = {};         ///< For a model with covariates.
};

/// Whether a CSV file that starts with `sample` would be read as a table of counts.
bool is_table_of_counts(std::string_view sample, bool is_whole, const corpus::Source& source);

corpus::TrainingCorpus read_for_training(const Input& input, lda::Config config);

Documents read_for_model(const Input& input, const lda::Config& config, const lda::Model& model,
                         bool keep_notes);

}  // namespace ldatrain::python
