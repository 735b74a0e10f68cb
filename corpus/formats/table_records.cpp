#include "corpus/formats/table_records.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/bytes/use_counts.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/rows_ahead.hpp"
#include "corpus/formats/table_layout.hpp"

namespace ldatrain::corpus {
namespace {

class RowRecordReader final : public RecordReader {
 public:
  RowRecordReader(std::unique_ptr<RowSource> rows, const Source& source)
      : rows_(std::move(rows)),
        ahead_(*rows_),
        plan_(ahead_.plan(field_request(source))),
        keep_notes_(source.keep_notes),
        wanted_(source.columns),
        label_column_(ascii_lower(source.label_column)),
        id_is_guessed_(source.id_field.empty()),
        columns_seen_(plan_.head.columns),
        id_uses_(source.saves_memory ? kFewIds : std::numeric_limits<std::size_t>::max()) {
    if (!plan_.error.empty()) refuse();
    ahead_.skip(plan_.head.rows);
    std::erase_if(plan_.others,
                  [&](const auto& other) { return !is_kept(other.first, other.second); });
    if (rows_->has_records() && plan_.others.size() > kMostFields) {
      plan_.others.resize(kMostFields);
      has_more_fields_ = true;
    }
  }

  bool next(Record& record) override {
    do {
      if (!ahead_.next(row_, line_)) return false;
    } while (is_header_again());
    fit(row_, line_);
    ++documents_;
    record.text.clear();
    for (const std::size_t column : plan_.text) {
      if (is_missing(row_[column], CellKind::kText)) continue;
      record.text += row_[column];
      if (!record.text.ends_with('\v')) record.text += '\n';
    }
    const auto is_absent = [&](std::size_t column) { return row_[column].empty(); };
    if (rows_->has_records() && std::ranges::all_of(plan_.text, is_absent) && lacking_++ == 0)
      first_lacking_ = line_;
    if (plan_.id) set_id(trim(row_[*plan_.id]), record);
    if (keep_notes_) add_metadata(record);
    return true;
  }

  std::string describe() const override {
    std::string text = rows_->describe();
    if (rows_->column_names() == nullptr) {
      text += plan_.head.names.empty() ? ", no header" : ", a header";
      if (!plan_.head.questions.empty()) text += " with a survey's questions";
    }
    return plan_.description.empty() ? text : text + ", " + plan_.description;
  }

  Fields fields() const override {
    Fields fields = rows_->place();
    fields.text = plan_.fields.text;
    fields.id = plan_.fields.id;
    return fields;
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = rows_->warnings();
    all.insert(all.end(), plan_.warnings.begin(), plan_.warnings.end());
    if (lacking_ > 0) {
      all.push_back(
          fmt::format("{} of {} records lack the field {}, so they are empty documents; the first "
                      "is at line {}",
                      lacking_, documents_, quoted_list(plan_.fields.text), first_lacking_));
    }
    if (has_more_fields_ && keep_notes_) {
      all.push_back(fmt::format(
          "only {} of the records' fields are kept as columns; set corpus.columns to choose them",
          kMostFields));
    }
    if (repeats_ > 0) {
      all.push_back(fmt::format(
          "{} is taken for the id, but {} of its values repeat, first at line {}. They get a "
          "suffix, as in {}; set corpus.id_field to choose the ids",
          in_quotes(plan_.fields.id), repeats_, first_repeat_, in_quotes(example_id_)));
    }
    for (std::string& warning : all) warning.insert(0, rows_->name() + ": ");
    return all;
  }

 private:
  /// Records with more hold data in their keys, and each key would cost a cell for every record.
  static constexpr std::size_t kMostFields = 500;
  static constexpr std::size_t kFewIds = 20'000;

  bool is_kept(std::size_t column, std::string_view name) const {
    if (!label_column_.empty() && ascii_lower(name) == label_column_) return true;
    return rows_->is_metadata(column) && (wanted_.empty() || find_name(wanted_, name));
  }

  [[noreturn]] void refuse() {
    if (!plan_.has_no_text) {
      // A folder may have a JSON file for each document, and some of them may lack a field.
      if (rows_->has_records() && ahead_.size() == 1)
        throw NotText(rows_->name(), ahead_.line(0), plan_.error);
      throw InputError(rows_->name(), ahead_.line(0), plan_.error);
    }
    // The real cause may be a wrong separator.
    for (std::size_t r = plan_.head.rows; !rows_->is_ragged() && r < ahead_.size(); ++r) {
      Row row = ahead_.row(r);
      fit(row, ahead_.line(r));
    }
    throw NotText(rows_->name(), ahead_.line(0), plan_.error);
  }

  /// Exports that are joined end to end repeat their header.
  bool is_header_again() const {
    return rows_->column_names() == nullptr && row_.size() > 1 && row_ == plan_.head.names;
  }

  void fit(Row& row, std::uint64_t line) const {
    const std::size_t columns = plan_.head.columns;
    if (rows_->is_ragged()) {
      if (row.size() < columns) row.resize(columns);
      return;
    }
    while (row.size() > columns && trim(row.back()).empty()) row.pop_back();
    if (row.size() == columns) return;
    throw InputError(rows_->name(), line,
                     fmt::format("the row has {} fields where the table has {}. {}", row.size(),
                                 columns, rows_->width_hint()));
  }

  /// Earlier documents have their ids by now, so a guessed id that repeats is made unique.
  void set_id(std::string_view id, Record& record) {
    if (id.empty()) return;
    const std::uint64_t uses = id_is_guessed_ ? id_uses_.add(std::hash<std::string_view>()(id)) : 1;
    record.id = uses == 1 ? std::string(id) : fmt::format("{}~{}", id, uses);
    if (uses == 1 || repeats_++ > 0) return;
    first_repeat_ = line_;
    example_id_ = record.id.value_or("");
  }

  void add_metadata(Record& record) {
    // A record may have fields that none in the sample had.
    const Row* names = rows_->column_names();
    for (; names != nullptr && columns_seen_ < row_.size(); ++columns_seen_) {
      const std::string& name = (*names)[columns_seen_];
      if (!is_kept(columns_seen_, name)) continue;
      has_more_fields_ = has_more_fields_ || plan_.others.size() >= kMostFields;
      if (!has_more_fields_) plan_.others.emplace_back(columns_seen_, name);
    }
    for (const auto& [column, name] : plan_.others) {
      if (!rows_->has_records()) {
        record.fields.emplace_back(name, std::move(row_[column]));
      } else if (column < row_.size() && !row_[column].empty()) {
        record.fields.emplace_back(name, trim(row_[column]));
      }
    }
  }

  std::unique_ptr<RowSource> rows_;
  RowsAhead ahead_;
  TablePlan plan_;
  bool keep_notes_;
  std::vector<std::string> wanted_;
  std::string label_column_;  ///< In lower case.
  bool has_more_fields_ = false;
  bool id_is_guessed_;
  std::size_t columns_seen_;
  Row row_;
  std::uint64_t line_ = 0;
  std::uint64_t documents_ = 0;
  std::uint64_t lacking_ = 0;
  std::uint64_t first_lacking_ = 0;
  UseCounts id_uses_;  ///< By the hash of the id.
  std::uint64_t repeats_ = 0;
  std::uint64_t first_repeat_ = 0;
  std::string example_id_;
};

class ColumnRows final : public RowSource {
 public:
  explicit ColumnRows(const std::vector<Column>& columns) : columns_(columns) {
    for (const Column& column : columns) {
      names_.push_back(column.name);
      if (column.values.size() == columns.front().values.size()) continue;
      throw InputError(fmt::format("the table's column {} has {} values, but the first has {}",
                                   in_quotes(column.name), column.values.size(),
                                   columns.front().values.size()));
    }
  }

  bool next(Row& row) override {
    if (columns_.empty() || read_ == columns_.front().values.size()) return false;
    row.resize(columns_.size());
    for (std::size_t c = 0; c < row.size(); ++c) {
      row[c] = columns_[c].values[read_];
      if (simdjson::validate_utf8(row[c])) continue;
      throw InputError(name(), read_ + 1,
                       fmt::format("{} is not valid UTF-8; decode it first", in_quotes(names_[c])));
    }
    ++read_;
    return true;
  }
  std::string name() const override { return "the table"; }
  std::uint64_t line() const override { return read_; }
  std::string describe() const override { return "in memory"; }
  const Row* column_names() const override { return &names_; }

 private:
  const std::vector<Column>& columns_;
  Row names_;
  std::size_t read_ = 0;
};

}  // namespace

std::unique_ptr<RecordReader> read_rows(std::unique_ptr<RowSource> rows, const Source& source) {
  return std::make_unique<RowRecordReader>(std::move(rows), source);
}

std::unique_ptr<RecordReader> read_columns(const std::vector<Column>& columns,
                                           const Source& source) {
  return read_rows(std::make_unique<ColumnRows>(columns), source);
}

}  // namespace ldatrain::corpus
