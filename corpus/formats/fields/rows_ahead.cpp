#include "corpus/formats/fields/rows_ahead.hpp"

#include <algorithm>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

TablePlan RowsAhead::plan(const FieldRequest& request) {
  constexpr std::size_t kMostBytes = std::size_t{64} << 20;
  // The first row may be a header.
  read_until(source_.column_names() != nullptr || request.header == false ? 1 : 2, kMostBytes,
             true);
  read_until(20, kMostBytes);
  read_until(2000, std::size_t{4} << 20);
  TablePlan plan = plan_from_sample(request);
  if (!plan.needs_more_rows || ended_) return plan;
  read_until(kMostBytes, kMostBytes);
  return plan_from_sample(request);
}

bool RowsAhead::next(Row& row, std::uint64_t& line) {
  if (taken_ == rows_.size()) return read(row, line);
  line = lines_[taken_];
  row = std::move(rows_[taken_++]);
  return true;
}

bool RowsAhead::is_gap(const Row& row) const {
  if (source_.column_names() != nullptr) return false;
  // In a file of one column, "" is how an empty document is written.
  if (!source_.is_ragged() && row.size() == 1 && widest_ == 1) return false;
  return std::ranges::all_of(row, [](const std::string& cell) { return trim(cell).empty(); });
}

bool RowsAhead::read(Row& row, std::uint64_t& line) {
  while (!ended_ && source_.next(row)) {
    line = source_.line();
    if (!is_gap(row)) return true;
  }
  ended_ = true;
  return false;
}

void RowsAhead::read_until(std::size_t rows, std::size_t bytes, bool waits) {
  Row row;
  std::uint64_t line = 0;
  while (rows_.size() < rows && bytes_ < bytes && (waits || !source_.would_wait()) &&
         read(row, line)) {
    for (std::size_t c = widest_; c < row.size(); ++c) {
      if (!trim(row[c]).empty()) widest_ = c + 1;
    }
    bytes_ += sizeof(Row);
    for (const std::string& cell : row) bytes_ += sizeof(std::string) + cell.size();
    rows_.push_back(std::exchange(row, {}));
    lines_.push_back(line);
  }
}

TablePlan RowsAhead::plan_from_sample(const FieldRequest& request) {
  const std::size_t width = source_.is_ragged() ? widest_ : usual_width(rows_);
  TableHead head;
  if (const Row* names = source_.column_names()) {
    head = {.names = *names, .columns = names->size()};
  } else {
    head = find_head(rows_, width, request);
    if (source_.is_ragged()) head.columns = std::max(head.columns, width);
  }
  return plan_table(std::move(head), rows_, request, source_.has_records());
}

}  // namespace ldatrain::corpus
