#include "corpus/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "corpus/decompress.hpp"
#include "corpus/error.hpp"
#include "corpus/jsonl_reader.hpp"
#include "corpus/log.hpp"
#include "corpus/strings.hpp"
#include "corpus/table_reader.hpp"
#include "corpus/uci_reader.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;

class LinesReader final : public RecordReader {
 public:
  explicit LinesReader(LineReader lines) : lines_(std::move(lines)) {}

  bool next(Record& record) override {
    std::string_view line;
    if (!lines_.next(line)) return false;
    record.text = line;
    return true;
  }
  std::string describe() const override { return "one document a line, " + lines_.encoding(); }

 private:
  LineReader lines_;
};

class WholeFileReader final : public RecordReader {
 public:
  WholeFileReader(LineReader lines, std::string id)
      : lines_(std::move(lines)), id_(std::move(id)) {}

  bool next(Record& record) override {
    if (std::exchange(done_, true)) return false;
    record.id = id_;
    if (const std::size_t slash = id_.rfind('/'); slash != std::string::npos) {
      record.fields.emplace_back("folder", id_.substr(0, slash));
    }
    record.text.clear();
    for (std::string_view line; lines_.next(line);) (record.text += line) += '\n';
    return true;
  }
  std::string describe() const override { return "one document a file, " + lines_.encoding(); }

 private:
  LineReader lines_;
  std::string id_;
  bool done_ = false;
};

Format format_by_name(const fs::path& path) {
  const std::string suffix = ascii_lower(without_compression_suffix(path).extension().string());
  if (suffix == ".csv") return Format::kCsv;
  if (suffix == ".tsv" || suffix == ".tab") return Format::kTsv;
  if (suffix == ".jsonl" || suffix == ".ndjson" || suffix == ".json") return Format::kJsonl;
  if (suffix == ".uci") return Format::kUci;
  return Format::kAuto;
}

Format format_by_content(std::string_view sample) {
  if (looks_like_uci(sample)) return Format::kUci;
  sample = trim(sample);
  const std::string_view first = trim(sample.substr(0, sample.find('\n')));
  if (first.starts_with('{') && first.ends_with('}') && trim(first.substr(1)).starts_with('"')) {
    return Format::kJsonl;
  }
  const bool tab_header = std::ranges::any_of(kUsualTextFields, [&](std::string_view name) {
    return fmt::format("\t{}\t", ascii_lower(first)).find(fmt::format("\t{}\t", name)) !=
           std::string::npos;
  });
  return tab_header && first.find('\t') != std::string_view::npos ? Format::kTsv : Format::kLines;
}

/// What file managers and editors leave in folders.
bool is_litter(const fs::path& path) {
  const std::string name = ascii_lower(path.filename().string());
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         name == "__macosx" || name == "thumbs.db" || name == "desktop.ini";
}

std::vector<fs::path> files_below(const fs::path& folder, const fs::path& skipped) {
  std::vector<fs::path> files;
  try {
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      std::error_code absent;
      if (is_litter(*entry) || (entry->is_directory() && fs::equivalent(*entry, skipped, absent))) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file()) {
        files.push_back(entry->path());
      } else if (entry->is_symlink()) {
        spdlog::warn("{}: skipped, a link that does not lead to a file", display_name(*entry));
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

}  // namespace

std::vector<InputFile> list_inputs(const Source& source) {
  std::vector<InputFile> inputs;
  for (const fs::path& path : source.paths) {
    std::error_code error;
    if (path != "-" && fs::status(path, error).type() == fs::file_type::not_found) {
      throw InputError(fmt::format("{}: no such file or folder; check the path of the corpus",
                                   display_name(path)));
    }
    if (path == "-" || !fs::is_directory(path, error)) {
      const Format format = source.format == Format::kAuto ? format_by_name(path) : source.format;
      inputs.push_back({path, path.filename().string(), format});
      continue;
    }
    // A folder of nothing but tables or JSON Lines is one corpus in parts.
    const std::vector<fs::path> files = files_below(path, source.skipped_folder);
    const bool parts = std::ranges::all_of(
        files, [](const fs::path& file) { return format_by_name(file) != Format::kAuto; });
    for (const fs::path& file : files) {
      const Format detected = parts ? format_by_name(file) : Format::kDir;
      inputs.push_back({file, file.lexically_relative(path).generic_string(),
                        source.format == Format::kAuto ? detected : source.format});
    }
  }
  return inputs;
}

OpenInput open_input(const InputFile& file, const Source& source) {
  LineReader lines(file.path, source.encoding.value_or(""), "corpus.encoding");
  Format format = file.format == Format::kAuto ? format_by_content(lines.sample()) : file.format;
  // Naming a column says that the file is a table, whatever it is called.
  if (file.format == Format::kAuto && format == Format::kLines && !source.text_fields.empty()) {
    format = Format::kTsv;
  }
  return {std::move(lines), format, file.id};
}

std::unique_ptr<RecordReader> read_records(OpenInput input, const Source& source) {
  switch (input.format) {
    case Format::kDir:
      return std::make_unique<WholeFileReader>(std::move(input.lines), std::move(input.id));
    case Format::kCsv:
      return read_table(std::move(input.lines), source, ',');
    case Format::kTsv:
      return read_table(std::move(input.lines), source, '\t');
    case Format::kJsonl:
      return read_jsonl(std::move(input.lines), source);
    case Format::kUci:
      throw InputError(
          fmt::format("{}: word counts cannot be mixed with other files; give this file alone",
                      input.lines.name()));
    default:
      break;
  }
  return std::make_unique<LinesReader>(std::move(input.lines));
}

}  // namespace ldatrain::corpus
