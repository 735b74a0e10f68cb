#include "lda/legacy/old_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/config/inputs.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/manifest.hpp"
#include "lda/io/share_matrix.hpp"
#include "lda/legacy/shares_reader.hpp"

namespace ldatrain::lda {

RunSettings guess_settings(const std::filesystem::path& folder, const Config& config,
                           const Model& model) {
  RunSettings settings = settings_of(config);
  settings.version = "0.1.0";
  settings.was_chosen = Manifest(folder).lists(kComparisonTableName);
  settings.was_edited =
      model.topics() < config.train.topics || model.topic_names != seed_names(config);
  if (model.earlier_tokens.empty()) return settings;
  // The config is that of the last update, and says nothing of the first fit.
  settings.updates = {{0, config.fade, config.train.seed}};
  settings.topics = 0;
  settings.was_edited = model.topics() < config.train.topics;
  return settings;
}

std::filesystem::path shares_file(const std::filesystem::path& folder) {
  for (const std::string_view name : {kSharesFileName, kShareMatrixFileName}) {
    if (std::error_code absent; std::filesystem::exists(folder / name, absent))
      return folder / name;
  }
  return {};
}

DocumentTopics read_shares_of(const Corpus& corpus, bool are_counted,
                              const std::filesystem::path& path, const Model& model) {
  DocumentTopics documents =
      read_document_topics(path, model.priors, corpus.offsets, are_counted, model.samples());
  if (!std::ranges::equal(documents.ids, corpus.ids, {}, {}, text_cell)) {
    throw corpus::InputError(
        fmt::format("{} lists other documents than the corpus", corpus::display_name(path)));
  }
  documents.ids = corpus.ids;
  return documents;
}

}  // namespace ldatrain::lda
