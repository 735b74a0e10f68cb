#include "lda/legacy/unlisted_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <functional>
#include <string>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/config/config.hpp"
#include "lda/io/checkpoint_file.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/share_matrix.hpp"
#include "lda/io/source_topics.hpp"
#include "lda/io/state_file.hpp"
#include "lda/legacy/shares_reader.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;
using Cells = std::span<const std::string_view>;

std::string bytes_at_start(const fs::path& file, std::size_t size) {
  std::string bytes(size, 0);
  std::ifstream in(file, std::ios::binary);
  bytes.resize(in.read(bytes.data(), static_cast<std::streamsize>(size)).gcount());
  return bytes;
}

bool file_ends_with(const fs::path& file, std::string_view end) {
  std::string bytes(end.size(), 0);
  const auto size = static_cast<std::streamsize>(end.size());
  std::ifstream in(file, std::ios::binary);
  return in.seekg(-size, std::ios::end).read(bytes.data(), size) && bytes == end;
}

/// Whether the file has lines, and `fits` the cells of each. Lines are numbered from 0.
bool all_rows_fit(const fs::path& file, char separator,
                  const std::function<bool(std::size_t, Cells)>& fits) {
  std::ifstream in(file, std::ios::binary);
  std::size_t number = 0;
  std::vector<std::string_view> cells;
  for (std::string line; std::getline(in, line); ++number) {
    cells.resize(1 + std::ranges::count(line, separator));
    std::string_view rest = line;
    for (std::string_view& cell : cells) cell = corpus::take_until(rest, separator);
    if (!fits(number, cells)) return false;
  }
  return number > 0;
}

bool is_numeral(std::string_view cell) { return corpus::parse_number<double>(cell).has_value(); }

bool are_numerals(Cells cells) { return std::ranges::all_of(cells, is_numeral); }

bool is_header(Cells cells, std::string_view names) {
  return fmt::format("{}", fmt::join(cells, " ")) == names;
}

// The files of a run.

bool has_model_magic(const fs::path& file) {
  // The upper bytes of the version tell it from a text that starts with the same word.
  const std::string start = bytes_at_start(file, 12);
  return start.starts_with("ldatrain") && start.ends_with(std::string(3, 0));
}

std::string config_text(const fs::path& folder) {
  return bytes_at_start(folder / kConfigFileName, std::size_t{1} << 24);
}

bool is_config_of(const Model& model, const fs::path& folder) {
  // A changed value keeps the form, but shows in the time.
  std::error_code absent;
  if (fs::last_write_time(folder / kConfigFileName, absent) >
      fs::last_write_time(folder / kModelFileName, absent) + std::chrono::minutes(1)) {
    return false;
  }
  const auto has_no_comment = [](std::size_t line, Cells parts) {
    return line == 0 || parts.size() == 1 || parts[0].find('"') != std::string_view::npos ||
           (!parts[0].empty() && !parts[0].ends_with(' '));
  };
  const std::string text = config_text(folder);
  return text.starts_with(kResolvedConfigHeading) &&
         text.find(fmt::format("\n  topics: {}\n", model.topics())) != std::string::npos &&
         all_rows_fit(folder / kConfigFileName, '#', has_no_comment);
}

/// The number of rows, or 0 if this is not a table of the model's topics.
std::size_t count_share_rows(const Model& model, const fs::path& file) {
  bool is_dense = true;
  std::size_t rows = 0;
  const bool fits = all_rows_fit(file, '\t', [&](std::size_t line, Cells cells) {
    rows = line;
    if (line == 0) is_dense = !is_header(cells, "id topics");
    if (cells.size() != 1 + (is_dense ? model.topics() : 1)) return false;
    if (!is_dense)
      return line == 0 || cells[1].find_first_not_of("0123456789:.e- ") == std::string_view::npos;
    if (line > 0) return are_numerals(cells.subspan(1));
    std::string names = "id";
    for (std::size_t k = 0; k < model.topics(); ++k) names += fmt::format(" topic_{}", k);
    return is_header(cells, names);
  });
  return fits ? rows : 0;
}

bool is_metrics_line(std::size_t /*line*/, Cells members) {
  constexpr std::array<std::string_view, 4> kKeys = {
      R"({"iteration": )", R"( "seconds": )", R"( "loglik_per_token": )", R"( "perplexity": )"};
  if (members.size() < 3 || !members.back().ends_with('}')) return false;
  const bool has_phase = members.back().starts_with(R"( "phase": )");
  for (std::size_t i = 0; i < members.size() - (has_phase ? 1 : 0); ++i) {
    if (i == kKeys.size() || !members[i].starts_with(kKeys[i])) return false;
  }
  return true;
}

/// Ours starts with a gzip member that holds only the priors. MALLET's never does.
bool is_state_of(const Model& model, const fs::path& file) {
  std::string start;
  write_state(ByteSink([&](std::string_view bytes) { start += bytes; }), Corpus(), {}, model.priors,
              1);
  return bytes_at_start(file, start.size()) == start;
}

bool is_result_of(const Model& model, const fs::path& folder, std::string_view name) {
  const fs::path file = folder / name;
  if (name == kConfigFileName) return is_config_of(model, folder);
  if (name == kMetricsFileName) return all_rows_fit(file, ',', is_metrics_line);
  if (name == kStateFileName) return is_state_of(model, file);
  if (name == kSourceSharesFileName) return count_share_rows(model, file) > 0;
  if (name == kSharesFileName) {
    const std::size_t rows = count_share_rows(model, file);
    const bool held_none = config_text(folder).find("\n  holdout: 0\n") != std::string::npos;
    return held_none ? rows == model.documents : rows >= model.documents;
  }
  if (name == kShareMatrixFileName || name == kIdsFileName) {
    // Reading checks the two files against each other and against the model.
    return read_document_topics(folder / kShareMatrixFileName, model.priors, {}, false,
                                model.samples())
               .documents() >= model.documents;
  }
  if (name != kTopicsFileName) return false;
  const std::string table = topics_table(model, kWordsPerTopic);
  return bytes_at_start(file, table.size() + 1) == table;
}

bool is_comparison_row(std::size_t line, Cells cells) {
  constexpr std::size_t kFirstColumns = 7;
  const Cells first = cells.first(std::min(cells.size(), kFirstColumns));
  if (line == 0) {
    const Cells later = cells.subspan(first.size());
    return is_header(first,
                     "topics iterations seconds loglik_per_token perplexity npmi flagged_topics") &&
           (later.empty() || is_header(later, "stability fit score suggested") ||
            is_header(later, "stability fit score suggested smoothed error in_range"));
  }
  return first.size() == kFirstColumns && std::ranges::all_of(cells, [](std::string_view cell) {
           return cell.empty() || is_numeral(cell);
         });
}

// The files of an export. A quoted cell may hold commas, so rows are judged by their ends.

/// A topic's name may be the user's addition.
bool is_csv_topic(std::size_t line, Cells cells) {
  if (line == 0) return is_header(cells, "topic name share alpha words");
  return cells.size() >= 5 && cells[0] == std::to_string(line - 1) && cells[1].empty();
}

bool is_csv_word(std::size_t line, Cells cells) {
  if (line == 0) return is_header(cells, "topic word count probability");
  return cells.size() >= 4 && is_numeral(cells[0]) && are_numerals(cells.last(2));
}

bool is_csv_document(std::size_t line, Cells cells) {
  if (line == 0) return cells[0] == "id" && cells.back().starts_with("topic_");
  return cells.size() > 1 && is_numeral(cells.back());
}

/// MALLET writes up to 17 digits, and the export 8.
bool is_mallet_document(std::size_t line, Cells cells) {
  return cells.size() > 2 && cells[0] == std::to_string(line) &&
         std::ranges::all_of(cells.subspan(2), [](std::string_view cell) {
           return fmt::format("{:.8g}", corpus::parse_number<double>(cell).value_or(0)) == cell;
         });
}

bool is_mallet_topic(std::size_t line, Cells cells) {
  return cells.size() == 3 && cells[0] == std::to_string(line) && is_numeral(cells[1]);
}

bool is_mallet_word(std::size_t line, Cells cells) {
  return cells.size() > 1 && cells[0] == std::to_string(line) &&
         std::ranges::all_of(cells.subspan(2), [](std::string_view cell) {
           return std::ranges::count(cell, ':') == 1;
         });
}

struct TableForm {
  std::string_view name;
  char separator;
  bool (*fits)(std::size_t line, Cells cells);
  std::string_view witness = {};  ///< Another file that must be ours, if the form proves little.
};

constexpr std::array<TableForm, 7> kTableForms = {{
    {kComparisonTableName, '\t', is_comparison_row},
    {"topics.csv", ',', is_csv_topic},
    {"topic_words.csv", ',', is_csv_word},
    {"doc_topics.csv", ',', is_csv_document, "topic_words.csv"},
    {"doc-topics.txt", '\t', is_mallet_document},
    {"topic-keys.txt", '\t', is_mallet_topic, "doc-topics.txt"},
    {"word-topic-counts.txt", ' ', is_mallet_word, "doc-topics.txt"},
}};

}  // namespace

bool is_foreign(const std::filesystem::path& file, std::string_view mark) {
  std::string start(1024, 0);
  std::ifstream in(file, std::ios::binary);
  in.read(start.data(), static_cast<std::streamsize>(start.size()));
  return in.gcount() > 0 && start.find(mark) == std::string::npos;
}

bool looks_like_our_page(const fs::path& file) {
  return !is_foreign(file, kPageMark) && file_ends_with(file, "</html>\n");
}

bool looks_like_our_ldavis(const fs::path& file) {
  return bytes_at_start(file, 64).starts_with(R"({"sort_topics":false,"start_index":0,)") &&
         file_ends_with(file, "]}\n");
}

bool looks_as_written(const fs::path& folder, std::string_view name) {
  const fs::path file = folder / name;
  if (name == kModelFileName) return has_model_magic(file);
  if (name == kStudyFileName)
    return bytes_at_start(file, 12).starts_with(std::string_view("ldastudy\1\0", 10));
  if (name == kCheckpointFileName) return is_checkpoint(file);
  if (name.ends_with(".html")) return looks_like_our_page(file);
  for (const TableForm& form : kTableForms) {
    if (form.name != name) continue;
    return all_rows_fit(file, form.separator, form.fits) &&
           (form.witness.empty() || looks_as_written(folder, form.witness));
  }
  try {
    return is_result_of(load_model(folder), folder, name);
  } catch (const corpus::InputError&) {
    return false;  // without its model, a result cannot be told from the user's copy of one
  }
}

}  // namespace ldatrain::lda
