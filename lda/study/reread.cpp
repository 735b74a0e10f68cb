#include "lda/study/reread.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "corpus/sources/inputs.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/config/inputs.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/model_file.hpp"
#include "lda/train/holdout.hpp"

namespace ldatrain::lda {

namespace fs = std::filesystem;

std::optional<RereadCorpus> reread_corpus(const fs::path& folder, const Model& model, int threads,
                                          bool keeps_notes) {
  Config config;
  apply_file(config, folder / kConfigFileName);
  if (config.source.paths.empty()) return std::nullopt;
  const auto is_stream = [](const fs::path& path) {
    std::error_code absent;
    return path == "-" || path.string().starts_with("/dev/fd/") || path == "/dev/stdin" ||
           fs::is_other(path, absent);
  };
  if (std::ranges::any_of(config.source.paths, is_stream)) {
    throw corpus::InputError("it was not read from files; pass it as --input");
  }
  config.source.skipped_folder = results_folder(folder);
  config.source.keep_notes = keeps_notes;
  config.source = source_for(model, std::move(config.source));
  config.rules.version = model.rules.version;
  config.train.threads = threads;
  corpus::TrainingCorpus loaded;
  if (model.earlier_tokens.empty()) {
    loaded = load_corpus(config);
    adopt_vocabulary(loaded.corpus, model.vocabulary, threads);
  } else {
    loaded.corpus = corpus::load_with_vocabulary(config.source, model.rules, model.vocabulary,
                                                 threads, keeps_notes ? &loaded.notes : nullptr);
  }
  type_columns(loaded.notes.columns, config.source.date_order, corpus::Team::alone(), threads);
  RereadCorpus reread{loaded.corpus, std::move(loaded.corpus), std::move(loaded.notes)};
  if (!config.trains_on_copies) hold_out_copies(reread.trained, threads);
  hold_out(reread.trained, config.holdout, config.train.seed);
  std::vector<std::uint64_t> counts = corpus::word_counts(reread.trained, threads);
  for (std::size_t w = 0; w < model.earlier_tokens.size(); ++w)
    counts[w] += model.earlier_tokens[w];
  if (counts != model.word_topic.word_totals()) {
    throw corpus::InputError(
        fmt::format("{} has changed since training; pass it as --input to use it as it is now",
                    corpus::display_name(config.source.paths.front())));
  }
  return reread;
}

bool is_corpus_newer(const Config& config, const fs::path& file) {
  std::error_code absent;  // a missing file counts as the oldest
  for (const fs::path& pattern : config.source.paths) {
    for (const fs::path& path : corpus::expand_glob(pattern)) {
      if (fs::is_regular_file(path, absent) &&
          fs::last_write_time(path, absent) > fs::last_write_time(file, absent))
        return true;
    }
  }
  return false;
}

fs::path results_folder(const fs::path& home) {
  std::error_code absent;
  const fs::path own = fs::weakly_canonical(home, absent);
  const bool is_part = own.filename().string().starts_with('k') &&
                       (fs::exists(own.parent_path() / kComparisonTableName, absent) ||
                        fs::exists(own.parent_path() / kModelFileName, absent));
  return is_part ? own.parent_path() : home;
}

}  // namespace ldatrain::lda
