#include "lda/job/overwrite_guard.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/sources/inputs.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/share_matrix.hpp"
#include "lda/study/reread.hpp"
#include "lda/study/stored_study.hpp"
#include "lda/study/study_file.hpp"

namespace ldatrain::lda {

void refuse_to_overwrite_inputs(const Config& config, std::span<const std::string_view> names) {
  namespace fs = std::filesystem;
  const auto check = [&](const fs::path& input, std::string_view key) {
    std::error_code absent;
    bool collides = fs::equivalent(input, config.output.dir, absent);
    for (const std::string_view name : names) {
      collides = collides || fs::equivalent(input, config.output.dir / name, absent);
    }
    if (!collides) return;
    throw corpus::InputError(fmt::format(
        "{}: the results would overwrite or mix with this {}; set output.dir to another folder",
        corpus::display_name(input), key));
  };
  for (const fs::path& pattern : config.source.paths) {
    check(pattern, "corpus");
    for (const fs::path& input : corpus::expand_glob(pattern)) {
      // A pattern may match the output folder, which the reader then skips.
      std::error_code absent;
      if (!fs::is_directory(input, absent)) check(input, "corpus");
    }
  }
  check(config.update, "model, which train.update names");
  check(config.initial_state, "train.initial_state");
  check(config.source.vocabulary, "corpus.vocabulary");
  for (const std::string& list : config.stopwords) {
    if (fs::path(list).has_parent_path()) check(list, "stop list");
  }
}

void refuse_input_as_output(const std::filesystem::path& output, const corpus::Source& source,
                            std::vector<std::filesystem::path> files) {
  namespace fs = std::filesystem;
  std::error_code absent;
  if (output == "-" || !fs::is_regular_file(output, absent)) return;
  files.push_back(source.vocabulary);
  for (const fs::path& pattern : source.paths) {
    if (pattern == "-") files.emplace_back("/dev/stdin");
    for (const fs::path& path : corpus::expand_glob(pattern)) {
      files.push_back(path);
      if (!fs::is_directory(path, absent) || *fs::relative(output, path).begin() == "..") continue;
      corpus::Source folder = source;
      folder.paths = {path};
      for (const corpus::InputFile& file : corpus::list_inputs(folder)) files.push_back(file.path);
    }
  }
  if (std::ranges::any_of(
          files, [&](const fs::path& file) { return fs::equivalent(file, output, absent); })) {
    throw corpus::InputError(
        fmt::format("{}: this file is also an input; give --output another name",
                    corpus::display_name(output)));
  }
}

void refuse_study_as_output(const std::filesystem::path& output,
                            const std::filesystem::path& folder) {
  const std::filesystem::path home = model_folder(folder);
  Config config;
  try {
    apply_file(config, home / kConfigFileName);
  } catch (const corpus::InputError& error) {
    logger().debug("{}", error.what());  // the paths read before the fault still count
  }
  config.source.skipped_folder = results_folder(home);
  refuse_input_as_output(output, config.source,
                         {folder, home / kModelFileName, home / kSharesFileName,
                          home / kShareMatrixFileName, home / kIdsFileName, home / kMetricsFileName,
                          home / kConfigFileName, home / kStudyFileName});
}

}  // namespace ldatrain::lda
