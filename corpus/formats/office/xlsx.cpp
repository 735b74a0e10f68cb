#include "corpus/formats/office/xlsx.hpp"

#include <fmt/format.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/office/serial_dates.hpp"
#include "corpus/formats/office/xml.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kEscapeBytes = 7;

/// The UTF-16 unit that `text` starts with in the form _x000D_.
std::optional<char16_t> escaped_unit(std::string_view text) {
  if (text.size() < kEscapeBytes || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  std::uint16_t unit = 0;
  const std::string_view digits = text.substr(2, 4);
  if (std::from_chars(digits.begin(), digits.end(), unit, 16).ptr != digits.end())
    return std::nullopt;
  return unit;
}

void append_unescaped(std::string_view text, std::string& out) {
  for (auto at = text.find("_x"); at != std::string_view::npos; at = text.find("_x")) {
    out += text.substr(0, at);
    text.remove_prefix(at);
    icu::UnicodeString units;
    while (const std::optional<char16_t> unit = escaped_unit(text)) {
      units.append(*unit);
      text.remove_prefix(kEscapeBytes);
    }
    units.toUTF8String(out);
    if (units.length() > 0) continue;
    out += '_';
    text.remove_prefix(1);
  }
  out += text;
}

void append_characters(pugi::xml_node element, std::string& out) {
  for (const pugi::xml_node piece : element) append_unescaped(piece.value(), out);
}

/// A string is one text, or runs in several fonts. Its phonetic runs, <rPh>, are left out.
std::string rich_text(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node node : string) {
    if (local_name(node) == "t") append_characters(node, text);
    if (local_name(node) == "r") append_characters(child(node, "t"), text);
  }
  return text;
}

/// From 0, for a reference such as "AB12". Too large a one gives at least kMaxSheetColumns.
std::optional<std::uint32_t> column_of(std::string_view reference) {
  std::uint32_t number = 0;
  for (const char c : reference) {
    if (!is_letter(c) || number > kMaxSheetColumns) break;
    number = (number * 26) + static_cast<std::uint32_t>(to_lower(c) - 'a' + 1);
  }
  return number > 0 ? std::optional(number - 1) : std::nullopt;
}

class XlsxReader {
 public:
  explicit XlsxReader(const Package& package) : package_(package) {}

  Workbook read(std::string_view main) && {
    const std::vector<Relation> relations = package_.relations(main);
    const auto part_of = [&](std::string_view type, const char* usual) {
      const auto found = std::ranges::find(relations, type, &Relation::type);
      return found != relations.end() ? found->part : usual;
    };
    read_strings(part_of("sharedStrings", "xl/sharedStrings.xml"));
    read_styles(part_of("styles", "xl/styles.xml"));
    std::map<std::string_view, std::string_view> worksheets;
    for (const Relation& relation : relations) {
      worksheets[relation.id] = relation.type == "worksheet" ? relation.part : std::string_view();
    }

    const pugi::xml_document document = package_.parse(main);
    const pugi::xml_node root = document.document_element();
    const std::string_view system = attribute(child(root, "workbookPr"), "date1904");
    from_1904_ = system == "1" || system == "true";
    std::set<std::string> parts_read;
    for (const pugi::xml_node node : child(root, "sheets")) {
      if (local_name(node) != "sheet") continue;
      const std::string_view state = attribute(node, "state");
      Sheet sheet{std::string(attribute(node, "name")), !state.empty() && state != "visible"};
      const auto found = worksheets.find(attribute(node, "id"));
      if (found == worksheets.end() && !sheet.hidden) {
        refuse_damaged(package_.name(), fmt::format("sheet {} is missing", in_quotes(sheet.name)));
      }
      // A chart on a sheet of its own has no cells, but it has a number.
      const std::string_view part = found != worksheets.end() ? found->second : "";
      if (!part.empty() && parts_read.insert(ascii_lower(part)).second) read_cells(part, sheet);
      book_.sheets.push_back(std::move(sheet));
    }
    return std::move(book_);
  }

 private:
  XmlElements elements(std::string_view part, std::string_view name) const {
    return {package_.part(part).open(), package_.name_of(part), {name}};
  }

  void read_strings(const std::string& part) {
    if (!package_.has(part) || package_.part(part).size == 0) return;
    XmlElements strings = elements(part, "si");
    while (const pugi::xml_node string = strings.next()) {
      strings_.push_back(book_.keep(rich_text(string)));
    }
  }

  void read_styles(const std::string& part) {
    if (!package_.has(part) || package_.part(part).size == 0) return;
    const pugi::xml_document document = package_.parse(part);
    const auto format_of = [](pugi::xml_node node) {
      return parse_number<std::uint32_t>(attribute(node, "numFmtId")).value_or(0);
    };
    std::map<std::uint32_t, bool> is_date;
    for (const pugi::xml_node format : child(document.document_element(), "numFmts")) {
      if (local_name(format) != "numFmt") continue;
      is_date[format_of(format)] = is_date_format(attribute(format, "formatCode"));
    }
    for (const pugi::xml_node style : child(document.document_element(), "cellXfs")) {
      if (local_name(style) != "xf") continue;
      const auto own = is_date.find(format_of(style));
      date_styles_.push_back(own != is_date.end() ? own->second
                                                  : is_built_in_date_format(format_of(style)));
    }
  }

  void read_cells(std::string_view part, Sheet& sheet) {
    XmlElements rows = elements(part, "row");
    while (const pugi::xml_node row = rows.next()) {
      std::uint32_t next_column = 0;
      for (const pugi::xml_node cell : row) {
        if (local_name(cell) != "c") continue;
        const std::uint32_t column = column_of(attribute(cell, "r")).value_or(next_column);
        if (column >= kMaxSheetColumns) refuse_cell(cell, sheet, "is beyond the last column");
        sheet.add(column, value_of(cell, sheet));
        next_column = column + 1;
      }
      sheet.end_row();
    }
  }

  CellText value_of(pugi::xml_node cell, const Sheet& sheet) {
    const std::string_view type = attribute(cell, "t");
    if (const pugi::xml_node own = child(cell, "is")) return book_.keep(rich_text(own));
    std::string value;
    append_characters(child(cell, "v"), value);
    if (type == "e" || trim(value).empty()) return {};
    if (type == "s") {
      const std::size_t index = parse_number<std::size_t>(trim(value)).value_or(strings_.size());
      if (index >= strings_.size()) refuse_cell(cell, sheet, "refers to a text that is missing");
      return strings_[index];
    }
    if (type == "b") return book_.keep(value == "0" || value == "false" ? "FALSE" : "TRUE");
    if (type == "d") return book_.keep(shown_date(value));
    if (!type.empty() && type != "n") return book_.keep(std::move(value));
    const std::size_t style = parse_number<std::size_t>(attribute(cell, "s")).value_or(0);
    if (style < date_styles_.size() && date_styles_[style]) {
      const auto date = date_of_serial(parse_number<double>(trim(value)).value_or(-1), from_1904_);
      if (date) return book_.keep(*date);
    }
    return book_.keep(shown_number(value));
  }

  [[noreturn]] void refuse_cell(pugi::xml_node cell, const Sheet& sheet,
                                std::string_view problem) const {
    refuse_damaged(package_.name(),
                   fmt::format("cell {} of sheet {} {}", in_quotes(attribute(cell, "r")),
                               in_quotes(sheet.name), problem));
  }

  const Package& package_;
  Workbook book_;
  std::vector<CellText> strings_;
  std::vector<bool> date_styles_;
  bool from_1904_ = false;
};

}  // namespace

Workbook read_xlsx(const Package& package, std::string_view main) {
  return XlsxReader(package).read(main);
}

}  // namespace ldatrain::corpus
