#include "corpus/formats/fields/table_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/known_exports.hpp"
#include "corpus/formats/fields/table_sample.hpp"
#include "corpus/formats/fields/text_choice.hpp"

namespace ldatrain::corpus {
namespace {

class TablePlanner {
 public:
  TablePlanner(TablePlan& plan, std::span<const Row> data, const FieldRequest& request,
               bool are_records)
      : plan_(plan),
        sample_(plan.head, data),
        known_(find_export(plan.head.names)),
        request_(request),
        are_records_(are_records) {}

  void run() {
    find_text();
    if (plan_.error.empty()) find_id();
    if (!plan_.error.empty()) return;
    list_others();
    for (const std::size_t column : plan_.text) plan_.fields.text.push_back(sample_.key(column));
    if (plan_.id) plan_.fields.id = sample_.key(*plan_.id);
    describe();
  }

 private:
  std::string_view noun() const { return are_records_ ? "field" : "column"; }

  std::optional<std::size_t> find_column(const std::string& field) const {
    if (const auto column = find_name(plan_.head.names, field)) return column;
    if (const auto column = find_name(plan_.head.questions, field)) return column;
    const std::optional<std::size_t> number = parse_number<std::size_t>(field);
    if (!are_records_ && number && *number >= 1 && *number <= sample_.columns()) return *number - 1;
    return std::nullopt;
  }

  std::optional<std::size_t> require_column(const std::string& field, std::string_view key) {
    if (const auto column = find_column(field)) return column;
    std::string choices;
    if (!are_records_) choices = fmt::format("a number from 1 to {}", sample_.columns());
    if (!plan_.head.names.empty()) {
      choices += (choices.empty() ? "one of " : " or to one of ") + quoted_list(plan_.head.names);
    }
    plan_.error = fmt::format("no {} {}; set {} to {}", noun(), in_quotes(field), key, choices);
    plan_.needs_more_rows = are_records_;
    return std::nullopt;
  }

  /// A number stands for a column of the training only where this table has no name for it either.
  std::optional<std::size_t> find_trained(const std::string& field) const {
    if (field.empty()) return std::nullopt;
    if (const auto column = find_name(plan_.head.names, field)) return column;
    const std::optional<std::size_t> column = find_column(field);
    return column && sample_.key(*column) == field ? column : std::nullopt;
  }

  void find_text() {
    for (const std::string& field : request_.named.text) {
      if (const auto column = require_column(field, "corpus.text_field"))
        plan_.text.push_back(*column);
    }
    if (!request_.named.text.empty()) return;
    const std::vector<std::string>& trained = request_.trained_on.text;
    for (const std::string& field : trained) {
      if (const auto column = find_trained(field)) plan_.text.push_back(*column);
    }
    if (!trained.empty() && plan_.text.size() == trained.size()) return;

    TextChoice choice = choose_text(sample_);
    plan_.text = std::move(choice.columns);
    plan_.needs_more_rows = choice.needs_more_rows;
    if (plan_.text.empty()) {
      plan_.has_no_text = true;
      plan_.error =
          fmt::format("no {} holds text: {}. If one does, set corpus.text_field{}", noun(),
                      choice.doubt.empty() ? "there is none" : choice.doubt,
                      are_records_ ? ", or corpus.records"
                                   : "; for word counts, set corpus.format to wide or long");
      return;
    }
    if (!trained.empty()) {
      plan_.warnings.push_back(fmt::format(
          "the model was trained on the {} {}, which is not here, so the text is taken from {}; "
          "set corpus.text_field to choose",
          noun(), quoted_list(trained), text_labels()));
    }
    if (!choice.doubt.empty()) plan_.warnings.push_back(std::move(choice.doubt));
  }

  /// The columns whose names say that they may be the id, likeliest first.
  std::vector<std::size_t> id_candidates() const {
    std::vector<std::size_t> columns;
    if (const auto column = find_trained(request_.trained_on.id)) columns.push_back(*column);
    if (known_ != nullptr) {
      if (const auto column = find_name(plan_.head.names, known_->id)) columns.push_back(*column);
      if (!known_->first_tag.empty()) return columns;
    }
    // In nested records, the id lies beside the text or beside an object that holds it.
    const std::string_view text = sample_.name(plan_.text.back());
    std::vector<std::pair<std::size_t, std::size_t>> ranked;
    for (std::size_t column = 0; column < sample_.columns(); ++column) {
      const std::string_view name = sample_.name(column);
      const std::size_t leaf = name.rfind('.') + 1;
      const auto rank =
          id_name_rank(text.starts_with(name.substr(0, leaf)) ? name.substr(leaf) : name);
      if (rank) ranked.emplace_back((leaf * 100) + *rank, column);
    }
    std::ranges::sort(ranked);
    for (const auto& [rank, column] : ranked) columns.push_back(column);
    return columns;
  }

  void find_id() {
    if (!request_.named.id.empty()) {
      plan_.id = require_column(request_.named.id, "corpus.id_field");
      return;
    }
    for (const std::size_t column : id_candidates()) {
      const auto cells = sample_.filled(column);
      if (is_text(column) || cells.size() * 2 < sample_.rows()) continue;
      std::vector<std::string_view> values;
      for (const TableSample::Cell& cell : cells) values.push_back(cell.value);
      if (count_distinct(std::move(values)) == cells.size()) {
        plan_.id = column;
        return;
      }
      if (!repeating_) repeating_ = column;
    }
  }

  /// 0 for dates, then categories, other short values, and what cannot group documents.
  int metadata_rank(std::size_t column, const std::string& name) const {
    constexpr std::size_t kLongValue = 80;
    const std::vector<std::string_view> values = sample_.some_values(column);
    const std::size_t distinct = count_distinct(values);
    std::size_t bytes = 0;
    for (const std::string_view value : values) bytes += value.size();
    if (distinct < 2 || bytes > values.size() * kLongValue) return 9;
    const auto depth = are_records_ ? static_cast<int>(std::ranges::count(name, '.')) : 0;
    if (names_date(name)) return depth * 2;
    return depth + (distinct * 2 <= values.size() ? 1 : 2);
  }

  void list_others() {
    // With more columns than this, the report has room for only the first.
    constexpr std::size_t kMany = 32;
    std::vector<int> ranks(sample_.columns());
    for (std::size_t column = 0; column < sample_.columns(); ++column) {
      if (column == plan_.id || is_text(column)) continue;
      std::string name(sample_.name(column));
      if (name.empty()) name = fmt::format("column {}", column + 1);
      if (known_ != nullptr && name == known_->year) name = "year";
      if (sample_.columns() > kMany) ranks[column] = metadata_rank(column, name);
      plan_.others.emplace_back(column, std::move(name));
    }
    std::ranges::stable_sort(plan_.others, {},
                             [&](const auto& other) { return ranks[other.first]; });
  }

  bool is_text(std::size_t column) const { return std::ranges::count(plan_.text, column) > 0; }

  std::string text_labels() const {
    std::string labels;
    for (const std::size_t column : plan_.text) {
      labels += labels.empty() ? "" : " and ";
      if (!are_records_ && !sample_.name(column).empty())
        labels += fmt::format("column {} ", column + 1);
      labels += sample_.label(column);
      if (column < plan_.head.questions.size())
        labels += fmt::format(" ({})", in_quotes(plan_.head.questions[column]));
    }
    return labels;
  }

  void describe() {
    std::string& text = plan_.description;
    if (known_ != nullptr) text = fmt::format("exported by {}, ", known_->name);
    text += "text from " + text_labels();
    if (plan_.id) {
      text += ", ids from " + sample_.label(*plan_.id);
    } else if (repeating_) {
      text += fmt::format(", numbered because {} repeats", sample_.label(*repeating_));
    }
  }

  TablePlan& plan_;
  TableSample sample_;
  const KnownExport* known_;
  const FieldRequest& request_;
  bool are_records_;
  std::optional<std::size_t> repeating_;  ///< It would be the id if it were unique.
};

}  // namespace

TablePlan plan_table(TableHead head, std::span<const Row> rows, const FieldRequest& request,
                     bool are_records) {
  TablePlan plan;
  plan.head = std::move(head);
  if (rows.empty()) return plan;
  TablePlanner(plan, rows.subspan(plan.head.rows), request, are_records).run();
  if (are_records || !plan.head.names.empty()) return plan;
  // With no header, a row that fills only one column is a document if that is the text.
  const std::size_t titles = count_titles(rows, plan.head.columns);
  const auto is_document = [&](const Row& row) {
    const auto has_text = [&](std::size_t c) { return c < row.size() && !trim(row[c]).empty(); };
    return std::ranges::any_of(plan.text, has_text) && !row.front().starts_with("sep=");
  };
  while (plan.head.rows < titles && !is_document(rows[plan.head.rows])) ++plan.head.rows;
  return plan;
}

}  // namespace ldatrain::corpus
