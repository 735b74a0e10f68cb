#include "lda/io/names_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/table_row.hpp"

namespace ldatrain::lda {
namespace {

using Cells = std::vector<std::string>;

char separator_of(std::string_view line) {
  const std::size_t place =
      line.find('\t') != std::string_view::npos ? line.find('\t') : line.find_first_of(",;=");
  return place == std::string_view::npos ? '\t' : line[place];
}

/// Takes off the apostrophe that keeps a spreadsheet from reading a name as a formula.
std::string plain_name(std::string_view cell) {
  cell = corpus::trim(cell);
  const bool is_guarded = cell.size() > 1 && cell[0] == '\'' &&
                          std::string_view("=+-@\"").find(cell[1]) != std::string_view::npos;
  return std::string(cell.substr(is_guarded ? 1 : 0));
}

class NamesReader {
 public:
  explicit NamesReader(const std::filesystem::path& path) : lines_(path) {}

  void read(std::size_t topics, Edits& edits) {
    std::set<std::uint64_t> named;
    Cells cells;
    for (bool is_first = true; next(cells); is_first = false) {
      if (is_first && !corpus::parse_number<double>(corpus::trim(cells.front()))) {
        read_header(cells);
        continue;
      }
      if (cells.size() > width_)
        lines_.fail("the row has too many fields; put a name that has the separator in quotes");
      cells.resize(width_);
      const double topic = corpus::parse_number<double>(corpus::trim(cells[topic_])).value_or(-1);
      if (topic != std::floor(topic) || topic < 0 || topic >= static_cast<double>(topics)) {
        lines_.fail(fmt::format("there is no topic {}; the model has topics 0 to {}",
                                corpus::in_quotes(cells[topic_]), topics - 1));
      }
      if (!named.insert(static_cast<std::uint64_t>(topic)).second)
        lines_.fail(fmt::format("topic {} is named twice; keep one of the two", topic));
      edits.names.emplace_back(static_cast<std::uint64_t>(topic), plain_name(cells[name_]));
    }
    if (named.empty()) lines_.fail("it names no topic; write a line 'number<tab>name' for each");
  }

 private:
  /// The next row that is not blank.
  bool next(Cells& cells) {
    using Result = corpus::RowParser::Result;
    const auto is_blank = [](const std::string& cell) { return corpus::trim(cell).empty(); };
    std::string buffer;
    for (std::string_view line; lines_.next(line);) {
      line = corpus::with_plain_spaces(line, buffer);
      if (corpus::trim(line).empty()) continue;
      if (!parser_ && line.size() == 5 && line.starts_with("sep=")) continue;  // Excel's hint
      if (!parser_) parser_.emplace(corpus::Dialect{separator_of(line), '"'});
      if (parser_->feed(line) != Result::kComplete)
        lines_.fail("its quotes do not match; write a quote inside a quoted name twice");
      cells = parser_->fields();
      while (!cells.empty() && is_blank(cells.back())) cells.pop_back();
      if (!cells.empty()) return true;
    }
    return false;
  }

  void read_header(const Cells& cells) {
    const auto column = [&](std::string_view name) -> std::size_t {
      return std::ranges::find(
                 cells, name,
                 [](const std::string& cell) { return corpus::ascii_lower(corpus::trim(cell)); }) -
             cells.begin();
    };
    topic_ = column("topic");
    name_ = column("name");
    width_ = cells.size();
    if (std::max(topic_, name_) == width_)
      lines_.fail("the header must have the columns 'topic' and 'name'; correct it");
  }

  corpus::LineReader lines_;
  std::optional<corpus::RowParser> parser_;
  std::size_t topic_ = 0;
  std::size_t name_ = 1;
  std::size_t width_ = 2;
};

}  // namespace

void read_topic_names(const std::filesystem::path& path, std::size_t topics, Edits& edits) {
  NamesReader(path).read(topics, edits);
}

}  // namespace ldatrain::lda
