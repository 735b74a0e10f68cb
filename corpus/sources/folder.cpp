#include "corpus/sources/folder.hpp"

#include <algorithm>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/binary_kinds.hpp"
#include "corpus/bytes/decompress.hpp"
#include "corpus/formats/counts/ten_x.hpp"
#include "corpus/formats/format_table.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

/// What file managers and editors leave in folders.
bool is_litter(const fs::path& path) {
  const std::string name = ascii_lower(path.filename().string());
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         name == "__macosx" || name == "thumbs.db" || name == "desktop.ini";
}

/// The output folder of this run, or of an earlier one.
bool holds_results(const fs::path& folder, const fs::path& output) {
  std::error_code absent;
  return fs::equivalent(folder, output, absent) || fs::exists(folder / "model.lda", absent) ||
         fs::exists(folder / "comparison.html", absent);
}

std::vector<fs::path> files_below(const fs::path& folder, const fs::path& skipped) {
  std::vector<fs::path> files;
  try {
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      if (is_litter(*entry) || (entry->is_directory() && holds_results(*entry, skipped))) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file()) {
        files.push_back(entry->path());
      } else if (entry->is_symlink()) {
        logger().warn("{}: skipped, a link that does not lead to a file", display_name(*entry));
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("{}: cannot be listed ({}); check its permissions",
                                 display_name(folder), error.code().message()));
  }
  if (files.empty()) {
    throw InputError(fmt::format("{}: the folder has no files; give one that holds the documents",
                                 display_name(folder)));
  }
  std::ranges::sort(files);
  return files;
}

bool is_about_the_corpus(const fs::path& path) {
  const std::string name = ascii_lower(path.filename().string());
  const std::string stem = name.substr(0, name.find('.'));
  return stem == "readme" || stem == "read_me" || stem == "license" || stem == "licence" ||
         stem == "copying";
}

/// Removes the files that `is_unwanted`, with a warning, unless that is all of them.
template <class Predicate>
void skip_files(Paths& files, const fs::path& folder, std::string_view why,
                const Predicate& is_unwanted) {
  std::vector<std::string> names;
  Paths kept;
  for (const fs::path& file : files) {
    if (is_unwanted(file)) {
      names.push_back(file.lexically_relative(folder).generic_string());
    } else {
      kept.push_back(file);
    }
  }
  if (names.empty() || kept.empty()) return;
  logger().warn("{}: skipped {} {}: {}", display_name(folder), names.size(), why,
                quoted_list(names));
  files = std::move(kept);
}

bool is_data_file(const fs::path& file) { return format_by_name(file) != Format::kAuto; }

/// Whether the corpus is the data files, with a few notes beside them, rather than the other files,
/// with perhaps a table that lists them.
bool data_files_prevail(const Paths& files) {
  const auto data_files = static_cast<std::size_t>(std::ranges::count_if(files, is_data_file));
  if (data_files == files.size()) return true;
  if (data_files == 0 || files.size() - data_files > std::max<std::size_t>(5, 2 * data_files))
    return false;
  std::uintmax_t data_bytes = 0;
  std::uintmax_t other_bytes = 0;
  for (const fs::path& file : files) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(file, error);
    (is_data_file(file) ? data_bytes : other_bytes) += error ? 0 : size;
  }
  return data_bytes > other_bytes;
}

/// As in "part-00001" or "news.shard3.txt", but not "Party_2019.txt".
bool is_numbered_as(std::string_view name, std::string_view word) {
  const std::size_t at = name.find(word);
  if (at == std::string_view::npos || (at > 0 && name[at - 1] >= 'a' && name[at - 1] <= 'z'))
    return false;
  const std::size_t number = name.find_first_not_of("-_.", at + word.size());
  return number != std::string_view::npos && is_digit(name[number]);
}

/// A corpus in parts has long files with hardly a blank line. Books have blank or wrapped lines.
bool holds_a_document_a_line(const Paths& files, const Source& source) {
  const std::string name = ascii_lower(files.front().filename().string());
  const bool named_so = is_numbered_as(name, "part") || is_numbered_as(name, "shard");
  constexpr std::size_t kFewFiles = 10;
  if (!named_so && files.size() > kFewFiles) return false;
  try {
    const LineReader lines(files.front(), source.encoding.value_or(""), "corpus.encoding",
                           source.max_expansion);
    if (lines.sample_is_whole()) return false;
    const std::string sample = lines.sample();
    std::size_t count = 0;
    std::size_t blank = 0;
    for (std::string_view rest = sample; !rest.empty(); ++count) {
      blank += trim(take_until(rest, '\n')).empty() ? 1 : 0;
    }
    constexpr std::size_t kWidestWrap = 100;
    return count >= 10 && blank * 50 < count && (named_so || sample.size() > count * kWidestWrap);
  } catch (const NotText&) {
    return false;
  }
}

/// Leaves in `files` those that make the corpus. kAuto: each has the format of its name.
Format choose_files(Paths& files, const fs::path& folder, const Source& source) {
  const auto is_binary = [](const fs::path& file) {
    return has_binary_suffix(without_compression_suffix(file));
  };
  skip_files(files, folder, "of the files as not plain text (convert them to include them)",
             is_binary);
  if (source.format == Format::kDir) return source.format;
  skip_files(files, folder, "of the files as notes on the corpus", is_about_the_corpus);

  if (source.vocabulary.empty() &&
      (source.format == Format::kAuto || source.format == Format::kMm)) {
    if (Paths matrices = ten_x_matrices(files); !matrices.empty()) {
      files = std::move(matrices);
      return Format::kMm;
    }
  }
  Paths vocabularies = {source.vocabulary.lexically_normal()};
  for (const fs::path& file : files) {
    if (is_counted(source.format) || is_counted(format_by_name(file))) {
      vocabularies.push_back(vocabulary_beside(file).lexically_normal());
    }
  }
  std::ranges::sort(vocabularies);
  std::erase_if(files, [&](const fs::path& file) {
    return std::ranges::binary_search(vocabularies, file.lexically_normal());
  });
  if (files.empty()) return source.format;

  if (source.format != Format::kAuto) {
    skip_files(files, folder, "of the files as not of corpus.format", [&](const fs::path& file) {
      return format_by_name(file) !=
             (source.format == Format::kLines ? Format::kAuto : source.format);
    });
    return source.format;
  }
  if (data_files_prevail(files)) {
    skip_files(
        files, folder,
        "of the files beside the data (to read each file as a document, set corpus.format to dir)",
        [](const fs::path& file) { return !is_data_file(file); });
    return Format::kAuto;
  }
  skip_files(files, folder,
             "of the files as data beside the documents (to read one, give its path)",
             is_data_file);
  if (!holds_a_document_a_line(files, source)) return Format::kDir;
  logger().warn(
      "{}: each line is taken for a document; if each file is one, set corpus.format to dir",
      display_name(folder));
  return Format::kLines;
}

}  // namespace

std::vector<InputFile> list_folder(const fs::path& folder, const Source& source) {
  Paths files = files_below(folder, source.skipped_folder);
  const Format format = choose_files(files, folder, source);
  std::vector<InputFile> inputs;
  inputs.reserve(files.size());
  for (const fs::path& file : files) {
    inputs.push_back({file, file.lexically_relative(folder).generic_string(),
                      format == Format::kAuto ? format_by_name(file) : format, true});
  }
  return inputs;
}

}  // namespace ldatrain::corpus
