#include "lda/study/stored_study.hpp"

#include <fmt/ranges.h>
#include <algorithm>
#include <fstream>
#include <string>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/config/config.hpp"
#include "lda/config/inputs.hpp"
#include "lda/infer/inference.hpp"
#include "lda/io/checkpoint_file.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/metrics_file.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/renames.hpp"
#include "lda/legacy/columns_file.hpp"
#include "lda/legacy/old_folder.hpp"
#include "lda/legacy/shares_reader.hpp"
#include "lda/priors/covariate_features.hpp"
#include "lda/study/reread.hpp"
#include "lda/study/study_file.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

/// What `read` gives; or else nothing, with a warning that `part` is left out.
template <class Read>
auto if_readable(std::string_view part, const Read& read) -> decltype(std::optional(read())) {
  try {
    return read();
  } catch (const corpus::InputError& error) {
    logger().warn("going on without {}: {}", part, error.what());
    return std::nullopt;
  }
}

DocumentTopics infer_documents(const Model& model, const Corpus& corpus, const corpus::Notes& notes,
                               int threads, InferenceOptions options) {
  require_countable(corpus);
  return infer_with_features(model, corpus,
                             features_for_model(model, notes.columns, corpus.documents()), options,
                             threads);
}

/// How to name one of the models that the folder's comparison lists.
std::string compared_models_hint(const fs::path& folder) {
  std::ifstream table(folder / kComparisonTableName);
  std::vector<std::string> models;
  for (std::string line; std::getline(table, line);) {
    std::string_view cells = line;
    if (const auto topics = corpus::parse_number<std::uint32_t>(corpus::take_field(cells)))
      models.push_back(corpus::display_name(folder / fmt::format("k{}", *topics)));
  }
  return fmt::format("give the folder of one model: {}", fmt::join(models, ", "));
}

std::optional<RereadCorpus> corpus_of(const fs::path& home, const Model& model, int threads,
                                      bool keeps_notes) {
  return if_readable("the corpus",
                     [&] { return reread_corpus(home, model, threads, keeps_notes); });
}

void adopt_corpus(RereadCorpus reread, Study& study) {
  study.corpus = std::make_shared<const Corpus>(std::move(reread.trained));
  study.notes = std::make_shared<const corpus::Notes>(std::move(reread.notes));
}

/// For a folder with no study.bin.
void recover_documents(const fs::path& home, int threads, StudyParts parts, Study& study) {
  const Model& model = study.model;
  const fs::path table = shares_file(home);
  std::optional<RereadCorpus> reread;
  if (parts != StudyParts::kDocuments || table.empty())
    reread = corpus_of(home, model, threads, true);
  std::optional<DocumentTopics> documents;
  if (!table.empty() || !reread) {
    documents = if_readable("the documents' stored topics", [&] {
      return reread
                 ? read_shares_of(reread->whole, reread->trained.tokens() == reread->whole.tokens(),
                                  table, model)
                 : read_document_topics(table.empty() ? home / kSharesFileName : table,
                                        model.priors, {}, false, model.samples());
    });
  }
  if (reread && !documents)
    documents = infer_documents(model, reread->whole, reread->notes, threads, {});
  if (documents) study.documents = std::move(*documents);
  if (reread) {
    adopt_corpus(*std::move(reread), study);
  } else if (std::error_code absent; documents && fs::exists(home / kColumnsFileName, absent)) {
    auto columns = if_readable("the documents' metadata", [&] {
      return read_columns_file(home / kColumnsFileName, study.documents.documents());
    });
    study.notes = std::make_shared<const corpus::Notes>(
        corpus::Notes{{}, std::move(columns).value_or(std::vector<corpus::Column>())});
  }
}

/// False if it had to guess the settings.
bool read_record(const fs::path& home, bool with_documents, Study& study) {
  std::error_code absent;
  const auto read = [&] {
    read_study(home, with_documents, study);
    return true;
  };
  if (fs::exists(home / kStudyFileName, absent) && if_readable("the stored study", read))
    return true;
  if (const std::optional<Config> config = stored_config(home))
    study.settings = guess_settings(home, *config, study.model);
  return false;
}

/// Adds the text. With `takes_columns`, the corpus's columns replace the stored ones.
void add_corpus(const fs::path& home, int threads, bool takes_columns, Study& study) {
  std::optional<RereadCorpus> reread = corpus_of(home, study.model, threads, true);
  if (!reread) return;
  if (study.documents.documents() == 0) {
    study.documents = infer_documents(study.model, reread->whole, reread->notes, threads, {});
  } else if (reread->whole.ids != study.documents.ids ||
             reread->whole.offsets != study.documents.token_offsets) {
    logger().warn("going on without the corpus: it now lists other documents, or in another order");
    return;
  } else if (!takes_columns && study.notes) {
    reread->notes.columns = study.notes->columns;
  }
  adopt_corpus(*std::move(reread), study);
}

}  // namespace

Model load_stored_model(const fs::path& path) {
  std::error_code absent;
  finish_renames(model_folder(path));
  const bool has_model = fs::exists(path / kModelFileName, absent);
  const bool has_comparison = fs::exists(path / kComparisonTableName, absent);
  const std::string name = corpus::display_name(path);
  if (!has_model && has_comparison) {
    throw corpus::InputError(fmt::format("{} holds a comparison of several numbers of topics; {}",
                                         name, compared_models_hint(path)));
  }
  if (!has_model && is_checkpoint(path / kCheckpointFileName)) {
    throw corpus::InputError(fmt::format(
        "{}: there is no model yet; let its run end, or finish it with ldatrain --resume",
        corpus::display_name(path / kModelFileName)));
  }
  // Version 0.1.0 left an earlier model beside a comparison.
  if (has_comparison && fs::last_write_time(path / kModelFileName, absent) <
                            fs::last_write_time(path / kComparisonTableName, absent)) {
    logger().warn("the model in {} is older than the comparison there; to use that, {}", name,
                  compared_models_hint(path));
  }
  return load_model(path);
}

fs::path model_folder(const fs::path& path) {
  std::error_code absent;
  if (fs::is_directory(path, absent)) return path;
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::optional<Config> stored_config(const fs::path& folder) {
  try {
    Config config;
    apply_file(config, model_folder(folder) / kConfigFileName);
    return config;
  } catch (const corpus::InputError& error) {
    logger().debug("{}", error.what());
    return std::nullopt;
  }
}

Study load_study(const fs::path& folder, int threads, StudyParts parts) {
  Study study{load_stored_model(folder)};
  const fs::path home = model_folder(folder);
  // The other files are those of model.lda.
  if (home != folder && folder.filename() != kModelFileName) return study;
  if (auto history =
          if_readable("the history", [&] { return read_metrics(home / kMetricsFileName); })) {
    study.history = std::move(*history);
  }
  const std::optional<Config> config = stored_config(home);
  if (!read_record(home, parts != StudyParts::kHistory, study)) {
    if (parts != StudyParts::kHistory) recover_documents(home, threads, parts, study);
    return study;
  }
  if (parts == StudyParts::kHistory || !config) return study;
  // The user may have added a column since, or corrected one.
  const bool is_newer =
      parts != StudyParts::kDocuments && is_corpus_newer(*config, home / kStudyFileName);
  if (parts == StudyParts::kCorpus || is_newer || study.documents.documents() == 0)
    add_corpus(home, threads, is_newer, study);
  return study;
}

Study load_record(const fs::path& folder) {
  Study study{load_stored_model(folder)};
  const fs::path home = model_folder(folder);
  if (home == folder || folder.filename() == kModelFileName) read_record(home, false, study);
  return study;
}

std::shared_ptr<const Corpus> load_training_corpus(const fs::path& folder, const Model& model,
                                                   int threads) {
  std::optional<RereadCorpus> reread = corpus_of(model_folder(folder), model, threads, false);
  return reread ? std::make_shared<const Corpus>(std::move(reread->trained)) : nullptr;
}

Study with_documents(Study study, Corpus corpus, corpus::Notes notes, int threads,
                     InferenceOptions options) {
  study.documents = infer_documents(study.model, corpus, notes, threads, options);
  study.corpus = std::make_shared<const Corpus>(std::move(corpus));
  study.notes = std::make_shared<const corpus::Notes>(std::move(notes));
  return study;
}

Study with_documents(Study study, const corpus::Source& source, int threads,
                     InferenceOptions options) {
  corpus::Notes notes;
  Corpus corpus = corpus::load_with_vocabulary(source_for(study.model, source), study.model.rules,
                                               study.model.vocabulary, threads, &notes);
  type_columns(notes.columns, source.date_order, *source.team, threads);
  return with_documents(std::move(study), std::move(corpus), std::move(notes), threads, options);
}

}  // namespace ldatrain::lda
