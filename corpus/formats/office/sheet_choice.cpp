#include "corpus/formats/office/sheet_choice.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <unordered_set>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {
namespace {

/// The prose in the sheet's best column. A repeated value counts once, as it is a category, and a
/// long one counts only in part, so that a few notes do not outweigh many short answers.
double amount_of_prose(const Workbook& book, const Sheet& sheet) {
  constexpr std::size_t kMostBytesOfCell = 200;
  constexpr double kWeightOfNames = 0.02;
  std::map<std::uint32_t, double> columns;
  std::unordered_set<std::size_t> seen;
  double most = 0;
  for (const Sheet::Cell& cell : sheet.cells) {
    const std::string_view text = book.view(cell.text).substr(0, kMostBytesOfCell);
    const auto letters =
        std::ranges::count_if(text, [](char c) { return is_letter(c) || !is_ascii(c); });
    // Chinese and Thai have no spaces.
    const bool is_prose =
        std::ranges::count(text, ' ') >= 2 || !std::ranges::all_of(text, is_ascii);
    double& amount = columns[cell.column];
    if (!is_prose) {
      amount += kWeightOfNames * static_cast<double>(letters + 1);
    } else if (seen.insert(std::hash<std::string_view>()(text) + cell.column).second) {
      amount += static_cast<double>(letters + 1);
    }
    most = std::max(most, amount);
  }
  return most;
}

std::optional<std::size_t> find_sheet(const Workbook& book, std::string_view name) {
  auto found = std::ranges::find(book.sheets, name, &Sheet::name);
  if (found == book.sheets.end()) {
    found = std::ranges::find(book.sheets, ascii_lower(trim(name)),
                              [](const Sheet& sheet) { return ascii_lower(trim(sheet.name)); });
  }
  if (found == book.sheets.end()) return std::nullopt;
  return static_cast<std::size_t>(found - book.sheets.begin());
}

std::size_t named_sheet(const Workbook& book, const std::string& file, const std::string& named) {
  const std::size_t sheet =
      find_sheet(book, named).value_or(parse_number<std::size_t>(named).value_or(0) - 1);
  if (sheet < book.sheets.size() && !book.sheets[sheet].cells.empty()) return sheet;
  std::vector<std::string> names;
  for (const Sheet& each : book.sheets) {
    if (!each.cells.empty()) names.push_back(each.name);
  }
  throw InputError(fmt::format("{}: {} sheet {}; set corpus.sheet to one of {}", file,
                               sheet < book.sheets.size() ? "there is nothing in" : "there is no",
                               in_quotes(named), quoted_list(names)));
}

}  // namespace

std::size_t choose_sheet(const Workbook& book, const std::string& file, const std::string& named,
                         const std::string& trained_on) {
  const auto is_filled = [](const Sheet& sheet) { return !sheet.cells.empty(); };
  const auto filled = std::ranges::count_if(book.sheets, is_filled);
  if (filled == 0) {
    throw NotText(
        file + ": no sheet has a value; if the cells are formulas, open the workbook and save it");
  }
  if (!named.empty()) return named_sheet(book, file, named);
  const std::optional<std::size_t> known = find_sheet(book, trained_on);
  if (!trained_on.empty() && known && is_filled(book.sheets[*known])) return *known;

  constexpr double kWeightOfHidden = 0.01;
  std::vector<double> amounts;
  amounts.reserve(book.sheets.size());
  for (const Sheet& sheet : book.sheets) {
    const double amount =
        filled == 1 ? static_cast<double>(sheet.cells.size()) : amount_of_prose(book, sheet);
    amounts.push_back(amount * (sheet.hidden ? kWeightOfHidden : 1));
  }
  const auto best = static_cast<std::size_t>(std::ranges::max_element(amounts) - amounts.begin());
  std::vector<std::string> rivals;
  for (std::size_t sheet = 0; sheet < amounts.size(); ++sheet) {
    if (sheet != best && amounts[sheet] * 4 > amounts[best])
      rivals.push_back(book.sheets[sheet].name);
  }
  if (!rivals.empty()) {
    logger().warn(
        "{}: only sheet {} is read, but there is also text in {}; to choose, set corpus.sheet",
        file, in_quotes(book.sheets[best].name), quoted_list(rivals));
  }
  return best;
}

}  // namespace ldatrain::corpus
