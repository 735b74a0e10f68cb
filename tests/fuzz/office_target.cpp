#include <algorithm>
#include <variant>

#include "corpus/base/strings.hpp"
#include "corpus/formats/office/office_file.hpp"
#include "corpus/formats/office/sheet_choice.hpp"
#include "corpus/formats/table_row.hpp"
#include "corpus/sources/inputs.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/containers.hpp"

namespace ldatrain::fuzz {
namespace {

/// Names and contents, each ended by a zero byte. In that form, no checksum hides a change.
testing::Entries split_entries(std::string_view bytes) {
  testing::Entries entries;
  while (!bytes.empty()) {
    const std::string name(corpus::take_until(bytes, '\0'));
    entries.emplace_back(name, corpus::take_until(bytes, '\0'));
  }
  return entries;
}

std::string join_entries(char choice, const testing::Entries& entries) {
  std::string bytes(1, choice);
  for (const auto& [name, content] : entries) ((bytes += name + '\0') += content) += '\0';
  return bytes;
}

void read_office_parts(std::string_view bytes) {
  std::vector<corpus::Member> parts;
  for (const auto& [name, xml] : split_entries(bytes))
    parts.push_back({name, corpus::extent_of_bytes(xml)});
  corpus::Allowance allowance("parts", bytes.size(), 1);
  // A small allowance keeps repeated cells from slowing the search.
  allowance.spend(corpus::Allowance::kLeast - (1 << 20));
  corpus::OfficeFile file = corpus::read_office_file({std::move(parts), "parts"}, allowance);
  auto* const book = std::get_if<corpus::Workbook>(&file);
  if (book == nullptr) return;
  const std::size_t sheet = corpus::choose_sheet(*book, "parts", "", "");
  corpus::LineReader lines(corpus::sheet_as_csv(std::move(*book), sheet, allowance), "parts",
                           "UTF-8", {});
  corpus::RowParser parser({});
  std::size_t width = 0;
  for (std::string_view line; lines.next(line);) {
    const corpus::RowParser::Result result = parser.feed(line);
    if (result == corpus::RowParser::Result::kOpenQuote) continue;
    if (width == 0) width = parser.fields().size();
    check(result == corpus::RowParser::Result::kComplete && parser.fields().size() == width,
          "a sheet gives rows of one width");
  }
}

void run_office(std::string_view bytes) {
  const unsigned choice = take_choice(bytes) % 4;
  if (choice == 0) {
    read_office_parts(bytes);
    return;
  }
  // That would test pdftotext, at the price of a process for each input.
  if (bytes.find("%PDF-") != std::string_view::npos) return;
  corpus::Source source;
  if (choice == 1) source.format = Format::kHtml;
  const MemoryFile file(choice == 2 ? testing::zip_of(split_entries(bytes), {.compress = false})
                                    : std::string(bytes));
  source.paths = {file.path()};
  for (const corpus::InputFile& input : corpus::list_inputs(source)) {
    check(std::ranges::count(input.path, "..") == 0, "a member's path stays inside its archive");
    const auto records = corpus::read_records(corpus::open_input(input, source), source);
    corpus::Record record;
    for (int left = 1000; left > 0 && records->next(record); --left) record = {};
  }
}

Seeds office_seeds() {
  const testing::Entries xlsx = testing::xlsx_entries(
      {{{"A",
         "<row><c t='s'><v>0</v></c><c r='C1' s='1'><v>40000.5</v></c></row><!-- c --><row>"
         "<c t='str'><f>A1</f><v><![CDATA[the red fox]]></v></c><c t='b'><v>1</v></c>"
         "<c t='d'><v>2020-01-02T03:04:05</v></c><c><v>1.5</v></c></row>"},
        {"B' state='hidden", testing::xlsx_rows({{"text"}, {"a blue jay"}})}},
       "<si><r><t>an owl_x000D_</t></r><rPh><t>x</t></rPh></si>",
       "<numFmts><numFmt numFmtId='164' formatCode='[$-1]\"a\"\\ d/m;@'/></numFmts>"
       "<cellXfs><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs>",
       "<workbookPr date1904='1'/>"});
  const testing::Entries ods = testing::odf_entries(
      "spreadsheet",
      "<table name='A' style-name='h'><table-row number-rows-repeated='2'><covered-table-cell/>"
      "<table-cell number-columns-repeated='2'><p>a red<s/>fox</p></table-cell><table-cell "
      "value-type='float' value='1.5'/><table-cell value-type='date' date-value='2020-01-02'/>"
      "</table-row></table>",
      "<style name='h'><table-properties display='false'/></style>");
  const testing::Entries docx = testing::docx_entries(
      "<p><r><rPr><vanish val='0'/></rPr><t>red</t><tab/><t>fox</t><br/></r><del/></p>",
      "<p><t>jay</t></p>");
  const testing::Entries odt = testing::odf_entries(
      "text", "<h>red<line-break/></h><p>fox<note><note-citation>1</note-citation></note></p>");
  const testing::Entries folder = {{"in/a.txt", "red fox"},    {"in/b/é.html", "<p>jay"},
                                   {"in/b/é_files/a.js", "x"}, {"in/c.txt", "->a.txt"},
                                   {"in/out/model.lda", "x"},  {"__MACOSX/._a", "x"}};
  return {
      join_entries(0, xlsx),
      join_entries(0, ods),
      join_entries(0, docx),
      join_entries(0, odt),
      "\1<html><meta charset='koi8-r'><p>\xcc\xc9\xd3\xc1",
      join_entries(2, folder),
      join_entries(2, xlsx),
      join_entries(2, docx),
      "\3<?xml encoding='latin1'?><!-- a --><!DOCTYPE html>\n<p>n\xe9",
      "\3" + testing::tar_of(folder),
      "\3" + testing::deflated(testing::tar_of(folder), true),
      "\3" + testing::zip_of({{"a.zip", testing::zip_of(folder)}, {"b.odt", testing::zip_of(odt)}},
                             {.compress = false})};
}

const Registration kOffice({"office", run_office, office_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
