#include "corpus/sources/inputs.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/exports/layout_reader.hpp"
#include "corpus/formats/counts/detection.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/sources/folder.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;

/// The parts of `match` from the first wildcard of `pattern` on.
std::string matched_part(const fs::path& pattern, const fs::path& match) {
  fs::path part;
  for (auto at = std::ranges::mismatch(pattern, match).in2; at != match.end(); ++at) part /= *at;
  return part.generic_string();
}

bool is_absent(const fs::path& path) {
  std::error_code error;
  return fs::status(path, error).type() == fs::file_type::not_found;
}

/// Office keeps one beside each open file, and `*.docx` matches it.
bool is_office_lock(const fs::path& path) { return path.filename().string().starts_with("~$"); }

bool is_running_text(Format format) {
  return format == Format::kAuto || format == Format::kLines || format == Format::kDir ||
         is_document(format);
}

bool has_layout(const Source& source) {
  return !source.document_start.empty() || !source.document_end.empty();
}

bool seeks_layout(const Source& source) {
  return source.finds_exports && source.format == Format::kAuto && source.text_fields.empty() &&
         !source.separator;
}

/// The inputs that a path stands for, if it is no folder.
std::vector<InputFile> inputs_of_file(const fs::path& path, std::string id, const Source& source,
                                      FileFinder& finder) {
  const auto alone = [&](const fs::path& file, std::string file_id) {
    const Format format = source.format == Format::kAuto ? format_by_name(file) : source.format;
    return std::vector<InputFile>{{file, std::move(file_id), format, false, finder.mount()}};
  };
  // To look into a pipe is to wait for it, and its writer may first want another pipe read.
  const bool may_look = is_file(path) || (source.paths.size() == 1 && source.team->size() == 1);
  std::optional<FileTree> tree = may_look ? finder.walk_archive(path) : std::nullopt;
  if (!tree) return alone(path, std::move(id));
  // An archive of one file is only its compression.
  if (tree->files.size() == 1)
    return alone(tree->files.front(), tree->files.front().filename().string());
  return choose_inputs(std::move(*tree), source);
}

}  // namespace

std::vector<fs::path> expand_glob(const fs::path& pattern) {
  std::vector<fs::path> matches = {fs::path()};
  for (const fs::path& part : pattern) {
    std::vector<fs::path> longer;
    for (const fs::path& base : matches) {
      if (!is_absent(base / part)) {
        longer.push_back(base / part);
        continue;
      }
      std::error_code error;
      for (fs::directory_iterator entry(base.empty() ? "." : base, error), end; entry != end;
           entry.increment(error)) {
        const fs::path name = entry->path().filename();
        if (fnmatch(part.c_str(), name.c_str(), FNM_PERIOD) == 0) longer.push_back(base / name);
      }
    }
    matches = std::move(longer);
  }
  std::ranges::sort(matches);
  return matches;
}

std::vector<InputFile> list_inputs(const Source& source) {
  std::vector<InputFile> inputs;
  FileFinder finder(source);
  for (const fs::path& given : source.paths) {
    const std::vector<fs::path> paths =
        given == "-" || !is_absent(given) ? std::vector{given} : expand_glob(given);
    if (paths.empty()) {
      throw InputError(fmt::format("{}: no such file or folder; check the path of the corpus",
                                   display_name(given)));
    }
    for (const fs::path& path : paths) {
      std::error_code error;
      if (path != "-" && fs::is_directory(path, error)) {
        if (path != given && fs::equivalent(path, source.skipped_folder, error)) continue;
        std::ranges::move(choose_inputs(finder.walk_folder(path), source),
                          std::back_inserter(inputs));
      } else if (!is_office_lock(path) || (paths.size() == 1 && source.paths.size() == 1)) {
        std::string id = path == given ? path.filename().string() : matched_part(given, path);
        std::ranges::move(inputs_of_file(path, std::move(id), source, finder),
                          std::back_inserter(inputs));
      }
    }
  }
  return inputs;
}

OpenInput open_input(const InputFile& file, const Source& source) {
  Format named = file.format;
  if (named == Format::kMail && source.format == Format::kAuto && !source.finds_exports)
    named = file.in_folder ? Format::kDir : Format::kAuto;
  OpenInput input = open_contents(file.path, named, file.id, source);
  if (is_running_text(input.format) && (has_layout(source) || seeks_layout(source))) {
    if (!has_layout(source)) input.layout = find_layout(input);
    if (has_layout(source) || input.layout != nullptr) {
      if (!is_document(input.format)) input.format = Format::kDir;
      return input;
    }
  }
  if (input.format == Format::kAuto) {
    input.format = format_by_content(input.lines.sample(), input.lines.sample_is_whole());
    // Naming a column or a separator says that the file is a table, whatever it is called.
    const bool names_a_table = !source.text_fields.empty() || source.separator;
    if (input.format == Format::kLines && names_a_table) input.format = Format::kTsv;
  }
  const bool is_table = input.format == Format::kCsv || input.format == Format::kTsv;
  if (source.format == Format::kAuto && (file.format == Format::kAuto || is_table)) {
    input.format = count_table_format({input.lines.sample(), input.lines.sample_is_whole()},
                                      input.format, source);
  }
  return input;
}

std::unique_ptr<RecordReader> read_records(OpenInput input, const Source& source) {
  if (is_counted(input.format)) refuse_mixture(input);
  if (has_layout(source) && !is_running_text(input.format)) {
    throw InputError(fmt::format(
        "{}: corpus.document_start and corpus.document_end cut running text, but this is {}; leave "
        "them out, or set corpus.format to lines",
        input.lines.name(), format_info(input.format).name));
  }
  if (has_layout(source)) {
    return read_layout(std::move(input), {.name = "documents between the given patterns",
                                          .start = source.document_start,
                                          .end = source.document_end});
  }
  if (const Layout* const layout = input.layout) return read_layout(std::move(input), *layout);
  const FormatInfo& format = format_info(input.format);
  return format.read_text(std::move(input), source);
}

void refuse_mixture(const OpenInput& input) {
  throw InputError(
      fmt::format("{}: its format, {}, is not that of the files before it, and word counts cannot "
                  "be mixed with other formats; give one file alone, or set corpus.format",
                  input.lines.name(), format_info(input.format).name));
}

}  // namespace ldatrain::corpus
