#include "corpus/formats/fields/text_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/known_exports.hpp"
#include "corpus/formats/fields/prose.hpp"

namespace ldatrain::corpus {
namespace {

/// Fewer values than this say little about a column.
constexpr std::size_t kFewValues = 10;
/// Below this purity, a column is names, numbers or codes.
constexpr double kLeastPurity = 0.3;
/// A second column with this proportion of the best score makes the choice close.
constexpr double kCloseScore = 0.6;

struct Verdict {
  std::size_t column = 0;
  double weight = 1;
  Prose prose = {};
  double score = 0;
  std::string_view instead = {};  ///< What the column has, if it is not text.
};

std::string_view content_if_no_text(std::span<const std::string_view> values,
                                    const Verdict& verdict, bool is_alone) {
  const Prose& prose = verdict.prose;
  if (values.empty()) return "nothing";
  if (prose.words == 0) {
    const auto has_letter = [](auto value) { return std::ranges::any_of(value, is_letter); };
    return std::ranges::any_of(values, has_letter) ? "codes or links" : "numbers or dates";
  }
  if (verdict.weight > kTextNameWeight || is_alone) return {};
  if (values.size() >= kFewValues) {
    const bool repeats = count_distinct({values.begin(), values.end()}) * 2 < values.size();
    if (repeats && prose.words < 3) return "labels";
    if (prose.words < 1.5) return "single words or codes";
  }
  if (verdict.weight < 1 && prose.words < 3) return "names or codes";
  const bool is_plausible = verdict.weight > 1 || (verdict.weight == 1 && prose.words >= 8);
  return is_plausible || prose.purity >= kLeastPurity ? "" : "names or codes";
}

/// The weights of the columns' names.
std::vector<double> column_weights(const TableSample& sample) {
  std::vector<double> weights;
  const auto is_nested = [&](std::size_t c) {
    return sample.name(c).find('.') != std::string::npos;
  };
  bool has_own_text = false;
  for (std::size_t c = 0; c < sample.columns(); ++c) {
    // Qualtrics' "Q3_TEXT" is the box beside "Other", so a survey's names are no guide.
    const double weight = name_weight(sample.name(c));
    weights.push_back(sample.head().questions.empty() ? weight : std::min(weight, 1.0));
    has_own_text |= weights[c] >= kTextNameWeight && !is_nested(c) && !sample.filled(c).empty();
  }
  // The comments on a post may be longer than the post.
  for (std::size_t c = 0; has_own_text && c < weights.size(); ++c) {
    if (is_nested(c)) weights[c] = std::min(weights[c], 1.0);
  }
  return weights;
}

Verdict judge_column(const TableSample& sample, std::size_t column, double weight) {
  const std::vector<std::string_view> values = sample.some_values(column);
  Verdict verdict{column, weight, measure_prose(values)};
  verdict.instead = content_if_no_text(values, verdict, sample.columns() == 1);
  if (values.empty()) return verdict;
  const Prose& prose = verdict.prose;
  const double filled =
      static_cast<double>(sample.filled(column).size()) / static_cast<double>(sample.rows());
  // Text that is named as such may be technical, or full of markup.
  const double strictness = verdict.weight >= kTextNameWeight ? 2 : 3;
  verdict.score = verdict.weight * std::pow(prose.purity, strictness) * std::sqrt(prose.words) *
                  std::pow(prose.variety, strictness / 4) * std::cbrt(filled);
  // Length should seldom outweigh such a name.
  if (weight >= kTextNameWeight && prose.words >= 3) verdict.score *= 2;
  return verdict;
}

struct Overlap {
  std::size_t rows = 0;   ///< In which both columns are filled.
  std::size_t alike = 0;  ///< In which they also start alike.
};

Overlap overlap_of(const TableSample& sample, std::size_t a, std::size_t b) {
  constexpr std::size_t kStartBytes = 40;
  Overlap overlap;
  const auto others = sample.filled(a);
  for (const TableSample::Cell& cell : sample.filled(b)) {
    const auto other = std::ranges::lower_bound(others, cell.row, {}, &TableSample::Cell::row);
    if (other == others.end() || other->row != cell.row) continue;
    ++overlap.rows;
    if (cell.value.substr(0, kStartBytes) == other->value.substr(0, kStartBytes)) ++overlap.alike;
  }
  return overlap;
}

std::vector<std::size_t> export_columns(const TableSample& sample) {
  const Row& names = sample.head().names;
  const KnownExport* known = find_export(names);
  // Someone who adds a column "text" to an export means it.
  if (known == nullptr || find_name(names, "text")) return {};
  std::vector<std::size_t> columns;
  for (const std::string_view name : {known->title, known->abstract}) {
    const std::optional<std::size_t> column = find_name(names, name);
    if (column && std::ranges::count(columns, *column) == 0) columns.push_back(*column);
  }
  return columns;
}

std::vector<std::size_t> forum_columns(const TableSample& sample) {
  const Row& names = sample.head().names;
  if (find_name(names, "text")) return {};
  for (const KnownForum& forum : kKnownForums) {
    const std::optional<std::size_t> post = find_name(names, forum.post);
    if (!post) continue;
    std::vector<std::size_t> columns = {*post};
    const std::optional<std::size_t> title = find_name(names, forum.title);
    if (title && sample.filled(*post).size() * 4 < sample.filled(*title).size() * 3)
      columns.insert(columns.begin(), *title);
    if (const auto comment = find_name(names, forum.comment)) columns.push_back(*comment);
    return columns;
  }
  return {};
}

std::string list_contents(const TableSample& sample, std::span<const Verdict> verdicts) {
  constexpr std::size_t kMost = 12;
  std::string list;
  for (const Verdict& verdict : verdicts.first(std::min(verdicts.size(), kMost))) {
    list += fmt::format("{}{} has {}", list.empty() ? "" : ", ", sample.label(verdict.column),
                        verdict.instead);
  }
  return verdicts.size() > kMost ? list + ", ..." : list;
}

/// `ranked` are the columns of text, best first.
TextChoice choose_among(const TableSample& sample, std::span<const Verdict> ranked) {
  const Verdict& best = ranked.front();
  TextChoice choice{{best.column}};
  std::string rivals;
  constexpr std::size_t kMostRivals = 5;
  for (const Verdict& other : ranked.subspan(1, std::min(ranked.size() - 1, kMostRivals))) {
    const Overlap overlap = overlap_of(sample, best.column, other.column);
    if (overlap.rows == 0 && std::min(best.weight, other.weight) >= kTextNameWeight) {
      // Records of two kinds, such as old and new tweets, each have their own name for the text.
      choice.columns.push_back(other.column);
    } else if (other.score >= best.score * kCloseScore && overlap.alike * 2 <= overlap.rows) {
      rivals += (rivals.empty() ? "" : " or ") + sample.label(other.column);
    }
  }
  if (!rivals.empty()) {
    choice.doubt = fmt::format(
        "the choice of the text was close: it is taken from {}, but may be in {}; set "
        "corpus.text_field to one of them, or to a list",
        sample.label(best.column), rivals);
  } else if (best.weight < kTextNameWeight && best.prose.purity < kLeastPurity) {
    choice.doubt = fmt::format(
        "the text is taken from {}, which does not look like prose; check corpus.text_field",
        sample.label(best.column));
  }
  return choice;
}

}  // namespace

TextChoice choose_text(const TableSample& sample) {
  if (auto columns = export_columns(sample); !columns.empty()) return {std::move(columns)};
  if (auto columns = forum_columns(sample); !columns.empty()) return {std::move(columns)};
  const std::vector<double> weights = column_weights(sample);
  std::vector<Verdict> verdicts;
  std::vector<Verdict> ranked;
  std::optional<std::size_t> still_blank;
  for (std::size_t column = 0; column < sample.columns(); ++column) {
    const Verdict& verdict = verdicts.emplace_back(judge_column(sample, column, weights[column]));
    if (verdict.instead.empty()) ranked.push_back(verdict);
    if (!still_blank && verdict.weight >= kTextNameWeight && sample.filled(column).empty())
      still_blank = column;
  }
  std::ranges::stable_sort(ranked, std::greater(), &Verdict::score);
  // One small file among many may well have only empty documents.
  const bool is_small = ranked.empty()
                            ? sample.rows() < kFewValues
                            : sample.rows() == 1 && ranked.front().weight < kTextNameWeight;
  if (still_blank && is_small) return {{*still_blank}};
  if (ranked.empty()) return {{}, list_contents(sample, verdicts), true};
  TextChoice choice = choose_among(sample, ranked);
  const Verdict& best = ranked.front();
  const bool is_faint = best.prose.variety < 0.2 || still_blank.has_value();
  choice.needs_more_rows =
      sample.filled(best.column).size() < kFewValues || (best.weight < kTextNameWeight && is_faint);
  return choice;
}

}  // namespace ldatrain::corpus
