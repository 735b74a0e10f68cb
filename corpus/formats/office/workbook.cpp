#include "corpus/formats/office/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/formats/office/plain_text.hpp"

namespace ldatrain::corpus {
namespace {

class SheetCsv final : public ByteStream {
 public:
  SheetCsv(Sheet sheet, std::string text, Allowance& allowance)
      : sheet_(std::move(sheet)), text_(std::move(text)) {
    close_far_gaps();
    std::size_t cell = 0;
    for (const Sheet::Row& row : sheet_.rows) {
      std::uint64_t bytes = width_;
      for (; cell < row.end; ++cell) bytes += sheet_.cells[cell].text.size;
      allowance.spend(bytes, row.repeats);
    }
  }

  std::size_t read(std::span<char> out) override {
    std::size_t filled = 0;
    while (filled < out.size() && (sent_ < line_.size() || next_line())) {
      const std::size_t size = line_.copy(out.data() + filled, out.size() - filled, sent_);
      sent_ += size;
      filled += size;
    }
    return filled;
  }

 private:
  /// Columns keep their numbers, except that a stray cell far to the right is moved in.
  void close_far_gaps() {
    constexpr std::uint32_t kNumberedColumns = 256;
    std::vector<std::uint32_t> places(kMaxSheetColumns);
    for (const Sheet::Cell& cell : sheet_.cells) places[cell.column] = 1;
    for (std::uint32_t column = 0; column < kMaxSheetColumns; ++column) {
      if (places[column] == 0) continue;
      places[column] = column < kNumberedColumns ? column : width_;
      width_ = places[column] + 1;
    }
    for (Sheet::Cell& cell : sheet_.cells) cell.column = places[cell.column];
  }

  bool next_line() {
    if (repeats_left_ == 0) {
      if (row_ == sheet_.rows.size()) return false;
      repeats_left_ = sheet_.rows[row_].repeats;
      write_line(sheet_.rows[row_++].end);
    }
    --repeats_left_;
    sent_ = 0;
    return true;
  }

  void write_line(std::size_t end) {
    line_.clear();
    std::uint32_t column = 0;
    for (; cell_ < end; ++cell_) {
      const Sheet::Cell& cell = sheet_.cells[cell_];
      line_.append(cell.column - column, ',');
      column = cell.column;
      write_field(std::string_view(text_).substr(cell.text.offset, cell.text.size));
    }
    line_.append(width_ - 1 - column, ',');
    line_ += '\n';
  }

  void write_field(std::string_view field) {
    if (std::ranges::none_of(field, [](char c) { return c == ',' || c == '"' || c == '\n'; })) {
      line_ += field;
      return;
    }
    line_ += '"';
    for (const char c : field) {
      if (c == '"') line_ += c;
      line_ += c;
    }
    line_ += '"';
  }

  Sheet sheet_;
  std::string text_;
  std::uint32_t width_ = 0;
  std::size_t row_ = 0;
  std::size_t cell_ = 0;
  std::uint64_t repeats_left_ = 0;
  /// The mark keeps the first cell from being taken for a signature.
  std::string line_ = "\xef\xbb\xbf";
  std::size_t sent_ = 0;
};

}  // namespace

void Sheet::add(std::uint32_t column, CellText text) {
  if (text.size > 0) cells.push_back({text, column});
}

void Sheet::end_row(std::uint64_t repeats) {
  const std::span row = std::span(cells).subspan(rows.empty() ? 0 : rows.back().end);
  if (row.empty()) return;
  if (!std::ranges::is_sorted(row, {}, &Cell::column))
    std::ranges::stable_sort(row, {}, &Cell::column);
  cells.resize(cells.size() - std::ranges::unique(row, {}, &Cell::column).size());
  rows.push_back({cells.size(), repeats});
}

CellText Workbook::keep(std::string value) {
  make_plain(value);
  if (trim(value).empty()) return {};
  text += value;
  return {text.size() - value.size(), static_cast<std::uint32_t>(value.size())};
}

std::string shown_number(std::string_view stored) {
  const bool is_whole = stored.find_first_of(".eE") == std::string_view::npos;
  const std::optional<double> value = is_whole ? std::nullopt : parse_number<double>(trim(stored));
  return value ? fmt::format("{:.15g}", *value) : std::string(stored);
}

std::string shown_date(std::string_view iso) {
  std::string date(take_until(iso, 'T'));
  if (iso.find_first_not_of("0:.Z") != std::string_view::npos) (date += ' ') += iso;
  return date;
}

std::unique_ptr<ByteStream> sheet_as_csv(Workbook book, std::size_t sheet, Allowance& allowance) {
  return std::make_unique<SheetCsv>(std::move(book.sheets[sheet]), std::move(book.text), allowance);
}

}  // namespace ldatrain::corpus
