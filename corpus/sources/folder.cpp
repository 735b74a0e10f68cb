#include "corpus/sources/folder.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/binary_kinds.hpp"
#include "corpus/bytes/decompress.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/counts/ten_x.hpp"
#include "corpus/formats/format_table.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

bool is_about_the_corpus(const fs::path& path) {
  const std::string name = ascii_lower(path.filename().string());
  const std::string stem = name.substr(0, name.find('.'));
  return stem == "readme" || stem == "read_me" || stem == "license" || stem == "licence" ||
         stem == "copying" || (stem == "codebook" && has_binary_suffix(path));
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

/// kAuto unless the content is that of a database's export.
Format export_format(const fs::path& file, const Source& source) try {
  const LineReader lines(file, source.encoding.value_or(""), "corpus.encoding",
                         source.max_expansion);
  const std::string sample = lines.sample();
  const Format format = format_by_content(sample, lines.sample_is_whole());
  const bool is_tagged = format == Format::kRis || format == Format::kBibtex ||
                         format == Format::kMedline || format == Format::kWos;
  // A transcript may be a table too, but not so wide a one.
  constexpr std::ptrdiff_t kManyColumns = 8;
  const bool is_wide =
      format == Format::kTsv &&
      std::ranges::count(sample.substr(0, sample.find('\n')), '\t') >= kManyColumns;
  return is_tagged || is_wide ? format : Format::kAuto;
} catch (const NotText&) {
  return Format::kAuto;
}

/// The formats of a folder's files. Their names say it, except that exports are often called .txt.
class FolderFormats {
 public:
  FolderFormats(Paths files, const Source& source) {
    std::erase_if(files,
                  [](const fs::path& file) { return format_by_name(file) != Format::kAuto; });
    if (files.empty() || source.format == Format::kDir || source.format == Format::kLines) return;
    const auto is_export = [&](const fs::path& file) {
      return export_format(file, source) != Format::kAuto;
    };
    const std::set<fs::path> sample = {files.front(), files[files.size() / 2], files.back()};
    if (std::ranges::none_of(sample, is_export)) return;
    for (const fs::path& file : files) exports_[file] = export_format(file, source);
  }

  Format of(const fs::path& file) const {
    const auto found = exports_.find(file);
    return found != exports_.end() ? found->second : format_by_name(file);
  }
  /// Whether the file holds many documents.
  bool is_data(const fs::path& file) const {
    const Format format = of(file);
    return format != Format::kAuto && !is_document(format);
  }

 private:
  std::map<fs::path, Format> exports_;
};

bool is_laid_out(const fs::path& file) { return is_document(format_by_name(file)); }

/// Whether the corpus is the data files, with a few notes beside them, rather than the other files,
/// with perhaps a table that lists them.
bool data_files_prevail(const Paths& files, const FolderFormats& formats) {
  const auto data_files = static_cast<std::size_t>(
      std::ranges::count_if(files, [&](const fs::path& file) { return formats.is_data(file); }));
  if (data_files == files.size()) return true;
  if (data_files == 0 || files.size() - data_files > std::max<std::size_t>(5, 2 * data_files))
    return false;
  // One or two PDFs beside a table describe it, however large they are.
  const bool are_notes = std::ranges::count_if(files, is_laid_out) <= 2;
  std::uint64_t data_bytes = 0;
  std::uint64_t other_bytes = 0;
  for (const fs::path& file : files) {
    if (are_notes && is_laid_out(file)) continue;
    (formats.is_data(file) ? data_bytes : other_bytes) += size_of_file(file);
  }
  return data_bytes > other_bytes;
}

fs::path without_suffix(const fs::path& file) {
  return without_compression_suffix(file).replace_extension();
}

/// Skips the workbooks that the user has saved as tables, and the documents if all have been saved
/// as text.
void skip_originals(Paths& files, const fs::path& folder) {
  std::set<fs::path> tables;
  std::set<fs::path> texts;
  std::set<fs::path> documents;
  for (const fs::path& file : files) {
    const Format format = format_by_name(file);
    if (format == Format::kCsv || format == Format::kTsv) tables.insert(without_suffix(file));
    if (file.extension() == ".txt") texts.insert(without_suffix(file));
    if (is_document(format)) documents.insert(without_suffix(file));
  }
  const bool are_converted = documents.size() > 1 && std::ranges::includes(texts, documents);
  skip_files(files, folder, "of the files for their plain copies of the same name",
             [&](const fs::path& file) {
               const Format format = format_by_name(file);
               return is_workbook(format) ? tables.contains(without_suffix(file))
                                          : are_converted && is_document(format);
             });
}

/// Skips the styles and scripts of saved web pages, and the folders that browsers save with them.
void skip_page_parts(Paths& files, const fs::path& folder) {
  std::set<fs::path> saved_with_pages;
  for (const fs::path& file : files) {
    if (format_by_name(file) == Format::kHtml)
      saved_with_pages.insert(without_suffix(file) += "_files");
  }
  if (saved_with_pages.empty()) return;
  const auto is_style = [](const fs::path& file) {
    return file.extension() == ".css" || file.extension() == ".js";
  };
  const bool is_site = 2 * std::ssize(saved_with_pages) >= std::ranges::count_if(files, is_style);
  skip_files(files, folder, "of the files as parts of web pages", [&](const fs::path& file) {
    return (is_site && is_style(file)) || saved_with_pages.contains(file.parent_path());
  });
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
  if (std::ranges::any_of(files, is_laid_out)) return false;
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

/// Removes what can be no part of the corpus, whatever its format.
void skip_strays(Paths& files, const fs::path& folder, const Source& source) {
  skip_files(files, folder, "of the files as not plain text (convert them to include them)",
             [](const fs::path& file) {
               return has_binary_suffix(without_compression_suffix(file)) &&
                      format_by_name(file) == Format::kAuto;
             });
  if (source.format == Format::kDir) return;
  skip_files(files, folder, "of the files as notes on the corpus", is_about_the_corpus);
  if (source.format != Format::kAuto) return;
  skip_page_parts(files, folder);
  skip_originals(files, folder);
}

/// Leaves in `files` those that make the corpus. kAuto: each has its own format.
Format choose_files(Paths& files, const fs::path& folder, const FolderFormats& formats,
                    const Source& source) {
  const auto is_data = [&](const fs::path& file) { return formats.is_data(file); };
  if (source.format == Format::kDir) return source.format;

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
      if (source.format != Format::kLines) return formats.of(file) != source.format;
      return is_data(file) || has_binary_suffix(file);
    });
    return source.format;
  }
  if (data_files_prevail(files, formats)) {
    skip_files(
        files, folder,
        "of the files beside the data (to read each file as a document, set corpus.format to dir)",
        std::not_fn(is_data));
    return Format::kAuto;
  }
  skip_files(files, folder,
             "of the files as data beside the documents (to read one, give its path)", is_data);
  if (!holds_a_document_a_line(files, source)) return Format::kDir;
  logger().warn(
      "{}: each line is taken for a document; if each file is one, set corpus.format to dir",
      display_name(folder));
  return Format::kLines;
}

}  // namespace

std::vector<InputFile> choose_inputs(FileTree tree, const Source& source) {
  skip_strays(tree.files, tree.root, source);
  const FolderFormats formats(tree.files, source);
  const Format common = choose_files(tree.files, tree.root, formats, source);
  std::vector<InputFile> inputs;
  inputs.reserve(tree.files.size());
  for (const fs::path& file : tree.files) {
    const bool has_own = common == Format::kAuto || (common == Format::kDir && is_laid_out(file));
    inputs.push_back({file, file.lexically_relative(tree.root).generic_string(),
                      has_own ? formats.of(file) : common, true, tree.mount});
  }
  return inputs;
}

std::vector<InputFile> list_folder(const fs::path& folder, const Source& source) {
  return choose_inputs(FileFinder(source).walk_folder(folder), source);
}

}  // namespace ldatrain::corpus
