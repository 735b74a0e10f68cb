#include "corpus/formats/office/ods.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/formats/office/document_text.hpp"
#include "corpus/formats/office/xml.hpp"

namespace ldatrain::corpus {
namespace {

std::uint64_t repeats_of(pugi::xml_node node, std::string_view name) {
  return std::max<std::uint64_t>(parse_number<std::uint64_t>(attribute(node, name)).value_or(1), 1);
}

/// The stored value where there is one, since the shown one depends on the language.
std::string ods_value(pugi::xml_node cell, const std::string& file) {
  if (std::string_view(cell.attribute("calcext:value-type").value()) == "error") return {};
  const std::string_view type = attribute(cell, "value-type");
  const std::string_view number = attribute(cell, "value");
  if (type != "string" && !number.empty()) return shown_number(number);
  if (type == "date") return shown_date(attribute(cell, "date-value"));
  if (type == "boolean") return attribute(cell, "boolean-value") == "true" ? "TRUE" : "FALSE";
  std::string text;
  for (const pugi::xml_node paragraph : cell) {
    // Comments and drawings are children of the cell too.
    if (local_name(paragraph) != "p" && local_name(paragraph) != "h") continue;
    if (!text.empty()) text += '\n';
    append_odf_text(paragraph, file, text);
  }
  return text.empty() ? std::string(attribute(cell, "string-value")) : text;
}

void read_ods_row(pugi::xml_node row, const std::string& file, Allowance& allowance,
                  Workbook& book) {
  Sheet& sheet = book.sheets.back();
  std::uint64_t column = 0;
  for (const pugi::xml_node cell : row) {
    const bool is_covered = local_name(cell) == "covered-table-cell";
    if (!is_covered && local_name(cell) != "table-cell") continue;
    const std::uint64_t repeats =
        std::min<std::uint64_t>(repeats_of(cell, "number-columns-repeated"), kMaxSheetColumns);
    const CellText text = is_covered ? CellText() : book.keep(ods_value(cell, file));
    if (text.size > 0) {
      if (column + repeats > kMaxSheetColumns)
        refuse_damaged(file, "a cell is beyond the last column");
      allowance.spend(sizeof(Sheet::Cell), repeats - 1);
      for (std::uint64_t i = 0; i < repeats; ++i)
        sheet.add(static_cast<std::uint32_t>(column + i), text);
    }
    column += repeats;
  }
  sheet.end_row(repeats_of(row, "number-rows-repeated"));
}

}  // namespace

Workbook read_ods(const Package& package, Allowance& allowance) {
  Workbook book;
  std::set<std::string, std::less<>> hiding_styles;
  XmlElements elements(package.part("content.xml").open(), package.name_of("content.xml"),
                       {"table-row", "style", "shapes", "dde-links", "tracked-changes"}, {"table"});
  while (const pugi::xml_node element = elements.next()) {
    const std::string_view name = local_name(element);
    if (name == "table-row" && !book.sheets.empty()) {
      read_ods_row(element, package.name(), allowance, book);
    } else if (name == "table") {
      book.sheets.push_back({std::string(attribute(element, "name")),
                             hiding_styles.contains(attribute(element, "style-name"))});
    } else if (attribute(child(element, "table-properties"), "display") == "false") {
      hiding_styles.emplace(attribute(element, "name"));
    }
  }
  return book;
}

}  // namespace ldatrain::corpus
