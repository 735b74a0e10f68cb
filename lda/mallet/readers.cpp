#include "lda/mallet/readers.hpp"

#include <algorithm>
#include <cmath>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::mallet {
namespace {

namespace fs = std::filesystem;

corpus::LineReader open_text(const fs::path& file, const std::string& encoding) {
  if (!encoding.empty() && !corpus::is_known_encoding(encoding)) {
    throw corpus::InputError(
        fmt::format("--encoding: {} is not a known encoding; try UTF-8, UTF-16 or windows-1252",
                    corpus::in_quotes(encoding)));
  }
  return corpus::LineReader(file, encoding, encoding.empty() ? "" : "--encoding");
}

/// As java.io.File has it: no slash is doubled, or comes last.
std::string tidy_path(std::string path) {
  const auto are_slashes = [](char a, char b) { return a == '/' && b == '/'; };
  path.erase(std::ranges::unique(path, are_slashes).begin(), path.end());
  if (path.size() > 1 && path.ends_with('/')) path.pop_back();
  return path;
}

std::string file_uri(const fs::path& file) {
  constexpr std::string_view kUnescaped = "_-!.~'()*,;:$&+=/@";
  std::string uri = "file:";
  for (const char c : fs::absolute(file).string()) {
    if (!corpus::is_ascii(c) || corpus::is_letter(c) || corpus::is_digit(c) ||
        kUnescaped.find(c) != std::string_view::npos) {
      uri += c;
    } else {
      uri += fmt::format("%{:02X}", static_cast<int>(c));
    }
  }
  return corpus::printable(uri);
}

void read_file(const fs::path& file, const std::string& label, const std::string& encoding,
               Importer& importer) {
  std::string text;
  try {
    corpus::LineReader lines = open_text(file, encoding);
    for (std::string_view line; lines.next(line);) (text += line) += '\n';
  } catch (const corpus::NotText& error) {
    logger().warn("skipped {}", error.what());
    return;
  }
  importer.add(file_uri(file), label, std::move(text), corpus::printable(file.string()));
}

}  // namespace

void read_lines(const fs::path& file, const std::string& encoding, const LineLayout& layout,
                Importer& importer) {
  JavaPattern pattern(layout.pattern, "--line-regex");
  if (const int last = std::max({layout.name, layout.label, layout.data});
      last > pattern.groups()) {
    throw corpus::InputError(fmt::format(
        "--line-regex has {} groups, but group {} is asked for; set --name, --label and --data",
        pattern.groups(), last));
  }
  corpus::LineReader lines = open_text(file, encoding);
  std::vector<std::string_view> groups;
  std::uint64_t documents = 0;
  for (std::string_view rest; lines.next(rest);) {
    do {  // Java ends a line at a carriage return too.
      const std::string_view line = corpus::take_until(rest, '\r');
      if (!pattern.find_groups(line, groups)) {
        lines.fail(
            fmt::format("{} does not match the pattern {}; correct the line, or --line-regex",
                        corpus::in_quotes(line), corpus::in_quotes(layout.pattern)));
      }
      ++documents;
      importer.add(
          layout.name > 0 ? std::string(groups[layout.name]) : fmt::format("csvline:{}", documents),
          std::string(layout.label > 0 ? groups[layout.label] : "<null>"),
          std::string(groups[layout.data]));
    } while (!rest.empty());
  }
}

void read_folders(std::span<const std::string> folders, const std::string& encoding,
                  Importer& importer) {
  std::vector<std::string> paths(folders.size());
  std::ranges::transform(folders, paths.begin(), tidy_path);
  // A label is what sets a folder's path apart from the others.
  std::size_t shared = paths.front().size();
  for (const std::string& path : paths)
    shared =
        std::min<std::size_t>(shared, std::ranges::mismatch(path, paths[0]).in1 - path.begin());
  for (const std::string& path : paths) {
    const std::string label = corpus::printable(path.substr(shared));
    try {
      for (const fs::directory_entry& entry : fs::recursive_directory_iterator(
               path, fs::directory_options::follow_directory_symlink)) {
        if (entry.is_regular_file()) read_file(entry.path(), label, encoding, importer);
      }
    } catch (const fs::filesystem_error& error) {
      throw corpus::InputError(
          fmt::format("{}: cannot be listed ({}); give folders, or use import-file for one file",
                      corpus::display_name(path), error.code().message()));
    }
  }
}

void read_svmlight(const fs::path& file, const std::string& encoding, Importer& importer) {
  corpus::LineReader lines = open_text(file, encoding);
  std::vector<std::pair<std::string_view, double>> values;
  std::uint64_t documents = 0;
  for (std::string_view rest; lines.next(rest);) {
    std::string_view line = corpus::take_until(rest, '#');
    std::string_view label = corpus::take_field(line);
    if (label.empty()) continue;
    if (label == "+1") label = "1";
    values.clear();
    for (auto pair = corpus::take_field(line); !pair.empty(); pair = corpus::take_field(line)) {
      std::string_view number = pair;
      const std::string_view word = corpus::take_until(number, ':');
      const double value = corpus::parse_number<double>(number).value_or(NAN);
      if (word.empty() || !std::isfinite(value))
        lines.fail(corpus::in_quotes(pair) + " is not 'word:value'; correct it");
      values.emplace_back(word, value);
    }
    importer.add_vector(fmt::format("array:{}", documents++), std::string(label), values);
  }
}

std::vector<std::string> read_list(const fs::path& file) {
  corpus::LineReader lines(file);
  std::vector<std::string> items;
  for (std::string_view line; corpus::next_filled(lines, line);) items.emplace_back(line);
  return items;
}

}  // namespace ldatrain::mallet
