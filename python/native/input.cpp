#include "python/native/input.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/formats/count_collector.hpp"
#include "corpus/formats/counts/detection.hpp"
#include "lda/base/threads.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/config/inputs.hpp"
#include "lda/priors/covariate_features.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::python {
namespace {

bool is_well_formed(const CountMatrix& matrix) {
  const auto all_below = [](std::span<const std::int32_t> values, std::uint64_t bound) {
    return std::ranges::all_of(
        values, [&](std::int64_t value) { return value >= 0 && std::cmp_less(value, bound); });
  };
  const std::span<const std::int64_t> starts = matrix.row_starts;
  return !starts.empty() && starts.front() == 0 && std::ranges::is_sorted(starts) &&
         std::cmp_equal(starts.back(), matrix.columns.size()) &&
         matrix.counts.size() == matrix.columns.size() && all_below(matrix.columns, matrix.width) &&
         all_below(matrix.counts, lda::kMaxGroupTokens + 1);
}

/// `source` with the documents of `input`, which must outlive it.
corpus::Source source_of(const Input& input, corpus::Source source) {
  if (input.counts && source.split > 0) {
    throw corpus::InputError("corpus.split is for raw text; counts have no word order to cut by");
  }
  if (input.texts) source.texts = &*input.texts;
  if (!input.file.empty()) source.paths = {input.file};
  if (input.table) {
    source.table = &*input.table;
    // An only column is the text, whatever it looks like.
    if (input.table->size() == 1) source.text_fields = {input.table->front().name};
  }
  return source;
}

/// A table's own id column comes before a pandas index.
void adopt_ids(const Input& input, corpus::Corpus& corpus) {
  const std::vector<std::string>& found =
      corpus.sources.ids.empty() ? corpus.ids : corpus.sources.ids;
  if (!input.ids.empty() && found == corpus::numbers_from(1, found.size()))
    corpus::rename_documents(corpus, input.ids);
}

/// What a UCI file of the matrix gives.
corpus::Corpus corpus_of(const CountMatrix& matrix) {
  const std::vector<std::string>& vocabulary = matrix.words;
  constexpr std::uint64_t kMostWords = std::uint64_t{1} << 31;
  if (matrix.width >= kMostWords || !is_well_formed(matrix)) {
    throw corpus::InputError(fmt::format(
        "the matrix must have under 2^31 columns, indices within its shape, and counts up to {}",
        lda::kMaxGroupTokens));
  }
  if (!vocabulary.empty() && vocabulary.size() != matrix.width) {
    throw corpus::InputError(fmt::format("the matrix has {} columns, but the vocabulary {} words",
                                         matrix.width, vocabulary.size()));
  }
  const std::size_t documents = matrix.row_starts.size() - 1;
  const auto tokens = static_cast<std::uint64_t>(
      std::accumulate(matrix.counts.begin(), matrix.counts.end(), std::int64_t{0}));
  corpus::require_memory(
      (tokens * sizeof(corpus::WordId)) + ((documents + matrix.width) * sizeof(std::string)),
      "holding the matrix", "check its shape and its counts");

  corpus::Corpus corpus;
  corpus.vocabulary = vocabulary.empty() ? corpus::numbers_from(1, matrix.width) : vocabulary;
  corpus.ids = corpus::numbers_from(1, documents);
  corpus.words.reserve(tokens);
  for (std::size_t d = 0; d < documents; ++d) {
    for (std::int64_t i = matrix.row_starts[d]; i < matrix.row_starts[d + 1]; ++i) {
      corpus.words.insert(corpus.words.end(), matrix.counts[i],
                          static_cast<corpus::WordId>(matrix.columns[i]));
    }
    corpus.offsets.push_back(corpus.words.size());
  }
  return corpus;
}

}  // namespace

bool is_table_of_counts(std::string_view sample, bool is_whole, const corpus::Source& source) {
  if (source.format == corpus::Format::kWide || source.format == corpus::Format::kLong) return true;
  constexpr corpus::Format kCsv = corpus::Format::kCsv;
  return source.format == corpus::Format::kAuto &&
         corpus::count_table_format({sample, is_whole}, kCsv, source) != kCsv;
}

corpus::TrainingCorpus read_for_training(const Input& input, lda::Config config) {
  corpus::TrainingCorpus loaded;
  config.source = source_of(input, config.source);
  if (input.counts) {
    corpus::Corpus counted = corpus_of(*input.counts);
    if (counted.tokens() == 0) throw corpus::InputError("every count in the matrix is 0");
    loaded = corpus::take_as_counted(std::move(counted), lda::word_rules(config), config.pruning);
    loaded.notes.columns = input.metadata;
  } else {
    config.source.keep_notes = true;
    config.source.keeps_excerpts = config.output.report;
    config.source.keeps_long_excerpts = true;
    loaded = lda::load_corpus(config);
  }
  adopt_ids(input, loaded.corpus);
  return loaded;
}

Documents read_for_model(const Input& input, const lda::Config& config, const lda::Model& model,
                         bool keep_notes) {
  corpus::Corpus corpus;
  const bool has_covariates = !model.covariates.columns.empty();
  const auto notes = keep_notes || has_covariates ? std::make_shared<corpus::Notes>() : nullptr;
  if (input.counts) {
    if (input.counts->width != model.vocabulary.size()) {
      throw corpus::InputError("the matrix must have a column for each word of the model");
    }
    corpus = corpus_of(*input.counts);
    corpus.vocabulary = model.vocabulary;
    if (notes) notes->columns = input.metadata;
  } else {
    corpus::WordRules rules = model.rules;
    if (input.is_tokenized) rules.tokenizer = corpus::TokenizerKind::kWhitespace;
    corpus = corpus::load_with_vocabulary(lda::source_for(model, source_of(input, config.source)),
                                          rules, model.vocabulary,
                                          lda::resolve_threads(config.train.threads), notes.get());
  }
  adopt_ids(input, corpus);
  if (notes) {
    lda::type_columns(notes->columns, config.source.date_order, corpus::Team::alone(),
                      lda::resolve_threads(config.train.threads));
  }
  lda::require_countable(corpus);
  lda::DocumentFeatures features;
  if (has_covariates)
    features = lda::features_for_model(model, notes->columns, corpus.documents(),
                                       config.source.date_order);
  return {std::make_shared<const corpus::Corpus>(std::move(corpus)), notes, std::move(features)};
}

}  // namespace ldatrain::python
