#include "corpus/formats/office/serial_dates.hpp"
#include "tests/support/containers.hpp"
#include "tests/support/source.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::mentions;
using testing::xlsx_rows;
using testing::zip_of;

class Workbooks : public testing::WithSource {
 protected:
  static std::string xlsx(const testing::XlsxParts& parts) {
    return zip_of(testing::xlsx_entries(parts));
  }
  static std::string ods(const std::string& rows) {
    return zip_of(testing::odf_entries("spreadsheet",
                                       "<table:table table:name='A'>" + rows + "</table:table>",
                                       "<number:text>%</number:text>"));
  }
  /// A note, the answers, a long list of codes, and a hidden sheet.
  static std::string survey() {
    std::vector<std::vector<std::string>> answers = {{"id", "answer"}};
    for (int i = 0; i < 60; ++i)
      answers.push_back(
          {"r" + std::to_string(i), "the red fox " + std::to_string(i) + " runs home"});
    std::string note;
    while (note.size() < 3000) note += "an owl wrote ";
    return xlsx(
        {{{"Notes", xlsx_rows({{"text"}, {note}})},
          {"Answers", xlsx_rows(answers)},
          {"Codes", xlsx_rows({900, {"agree very much", "7"}})},
          {"Old' state='hidden", xlsx_rows(answers) + xlsx_rows({{"r", "one more answer"}})},
          {"Blank", ""}}});
  }
};

TEST_F(Workbooks, StringsAreSharedInlineOrRich) {
  EXPECT_EQ(
      lines_of(
          "a.xlsx",
          xlsx(
              {{{"A",
                 "<x:row><x:c t='s'><x:v>1</x:v></x:c><x:c t='s'><x:v>2</x:v></x:c></x:row>" +
                     xlsx_rows({{"a, \"b\" &amp; c", "<![CDATA[</row>]]>"}}) +
                     "<!-- <row><c><v>1</v></c></row> -->" +
                     xlsx_rows({{"a_x000D_\nb_x0000_c", "_x005F_x000D_ _xD83D__xDE00_ _xyz"}})}},
               "<si/><si><r><rPr/><t>fo</t></r><r><t>x</t></r><r><t> </t></r><r><t>den</t></r></si>"
               "<si><t>東京</t><rPh><t>トウキョウ</t></rPh></si>"})),
      "fox den,東京\n\"a, \"\"b\"\" & c\",</row>\n\"a\nb c\",_x000D_ 😀 _xyz\n");
}

TEST_F(Workbooks, CellsKeepTheirColumnsAndGiveTheirValues) {
  EXPECT_EQ(
      lines_of("a.xlsx",
               xlsx({{{"A",
                       "<row r='3' note='a>b'><c r='C3'><f>1+0.1</f><v>1.1000000000000001</v></c>"
                       "<c t='b'><v>1</v></c><c r='A3' t='str'><f>B1</f><v>1.50</v></c></row><row/>"
                       "<row><c r='A9' t='e'><v>#N/A</v></c><c><v>12345678901234567</v></c>"
                       "<c r='XFD9'><v>1E-3</v></c></row><row><c s='1'/></row>"}}})),
      "1.50,,1.1,TRUE,\n,12345678901234567,,,0.001\n");
}

TEST_F(Workbooks, StylesMakeDatesInEitherSystem) {
  testing::XlsxParts parts = {
      {{"A",
        "<row><c><v>43831</v></c><c s='1'><v>43831</v></c><c s='2'><v>43831.75</v></c>"
        "<c s='3'><v>43831</v></c><c t='d'><v>2001-02-03T00:00:00</v></c></row>"}},
      "",
      "<numFmts><numFmt numFmtId='164' formatCode='dd/mm/yy hh:mm'/>"
      "<numFmt numFmtId='165' formatCode='0 \"days\"'/></numFmts><cellStyleXfs><xf "
      "numFmtId='14'/></cellStyleXfs>"
      "<cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs>"};
  EXPECT_EQ(lines_of("a.xlsx", xlsx(parts)),
            "43831,2020-01-01,2020-01-01 18:00:00,43831,2001-02-03\n");
  parts.settings = "<workbookPr date1904='1'/>";
  EXPECT_EQ(lines_of("a.xlsx", xlsx(parts)),
            "43831,2024-01-02,2024-01-02 18:00:00,43831,2001-02-03\n");
}

TEST(SerialDates, FollowExcel) {
  EXPECT_EQ(date_of_serial(59, false), "1900-02-28");
  EXPECT_EQ(date_of_serial(61, false), "1900-03-01");
  EXPECT_EQ(date_of_serial(0.5, false), "12:00:00");
  EXPECT_EQ(date_of_serial(36525.9999999, false), "2000-01-01");
  EXPECT_EQ(date_of_serial(1e300, false), std::nullopt);
  for (const char* code : {"mmm-yy", "[$-409]d\\ mmmm;@", "h:mm AM/PM"})
    EXPECT_TRUE(is_date_format(code)) << code;
  for (const char* code : {"General", "[Red]0.0", "[h]:mm", "0.0\\m", "0.00E+00", "#,##0 DM"}) {
    EXPECT_FALSE(is_date_format(code)) << code;
  }
}

TEST_F(Workbooks, ASheetIsReadAsItsCsvFileIs) {
  const TrainingCorpus expected =
      load_path(write("a.csv",
                      "Our survey,,\nid,year,comment\na,1990,\"the red, red\nfox "
                      "runs\"\nb,1991,\nc,,a blue jay sings\n"));
  const std::string book = xlsx({{{"A", xlsx_rows({{"Our survey"},
                                                   {"id", "year", "comment"},
                                                   {"a", "1990", "the red, red\nfox runs"},
                                                   {"b", "1991"},
                                                   {},
                                                   {"c", "", "a blue jay sings"}})}}});
  for (const char* name : {"a.xlsx", "misnamed.csv", "nameless"}) {
    const TrainingCorpus loaded = load_path(write(name, book));
    EXPECT_EQ(loaded.corpus, expected.corpus);
    EXPECT_EQ(loaded.notes, expected.notes);
  }
  EXPECT_THAT(documents_piped(book),
              ElementsAre("a: the red red fox runs", "b:", "c: blue jay sings"));
  EXPECT_THAT(documents_at(write("plain.xlsx", "id,text\nx,red fox\n")), ElementsAre("x: red fox"));
}

TEST_F(Workbooks, TheSheetWithTheTextIsChosen) {
  source.paths = {write("a.xlsx", survey())};
  const auto chosen = [&] {
    return read_records(open_input(list_inputs(source).front(), source), source)->fields().sheet;
  };
  EXPECT_EQ(chosen(), "Answers");
  EXPECT_THAT(log.str(), ::testing::Not(HasSubstr("corpus.sheet")));
  source.trained_on.sheet = "Blank";
  EXPECT_EQ(chosen(), "Answers");
  source.trained_on.sheet = "Notes";
  EXPECT_EQ(chosen(), "Notes");
  source.sheet = "old";
  EXPECT_EQ(chosen(), "Old");
  source.sheet = "2";
  EXPECT_EQ(chosen(), "Answers");
  source.sheet = "6";
  EXPECT_THAT(testing::refusal(chosen), mentions("a.xlsx", "no sheet '6'", "'Notes', 'Answers'"));
}

TEST_F(Workbooks, OtherSheetsWithTextAreNamed) {
  lines_of("a.xlsx", xlsx({{{"2019", xlsx_rows({{"the red fox"}})},
                            {"2020", xlsx_rows({{"the big blue jay"}})}}}));
  EXPECT_THAT(log.str(), mentions("only sheet '2020'", "'2019'", "corpus.sheet"));
}

TEST_F(Workbooks, ALongSheetIsReadWhole) {
  std::vector<std::vector<std::string>> rows = {{"text"}};
  for (int i = 0; i < 5000; ++i)
    rows.push_back({"fox" + std::to_string(i % 499) + std::string(i % 7, ' ')});
  const std::vector<std::string> documents =
      documents_at(write("a.xlsx", xlsx({{{"A", xlsx_rows(rows)}}})));
  ASSERT_EQ(documents.size(), 5000);
  for (std::size_t i = 0; i < 5000; ++i)
    ASSERT_EQ(documents[i], fmt::format("{}: fox{}", i + 1, i % 499));
}

TEST_F(Workbooks, OpenDocumentRepeatsOnlyWhatIsFilled) {
  EXPECT_EQ(lines_of("a.ods",
                     ods("<t:table-row t:number-rows-repeated='2'><t:table-cell/><t:table-cell "
                         "t:number-columns-repeated='2' o:value-type='float' "
                         "o:value='1.5'><p>1,50</p></t:table-cell>"
                         "<t:table-cell t:number-columns-repeated='16000'/></t:table-row>"
                         "<t:table-row><t:table-cell><annotation><p>note</p></annotation><p>red<s/"
                         "><span>f</span>ox</p><p>den</p>"
                         "</t:table-cell><t:covered-table-cell/><t:table-cell o:value-type='date' "
                         "o:date-value='2020-01-31'><p>31.1.20</p></t:table-cell></t:table-row>"
                         "<t:table-row t:number-rows-repeated='1048000'><t:table-cell "
                         "t:number-columns-repeated='16384'/></t:table-row>")),
            ",1.5,1.5\n,1.5,1.5\n\"red fox\nden\",,2020-01-31\n");
}

TEST_F(Workbooks, AbsurdRepeatsAreRefused) {
  EXPECT_THAT(
      refusal_of("a.ods", ods("<table-row number-rows-repeated='18446744073709551615'><table-cell>"
                              "<p>fox</p></table-cell></table-row>")),
      mentions("a.ods", "corpus.max_expansion"));
  std::string rows;
  for (int i = 0; i < 3000; ++i) rows += "<row><c t='s'><v>0</v></c></row>";
  EXPECT_THAT(refusal_of("a.xlsx",
                         xlsx({{{"A", rows}}, "<si><t>" + std::string(30'000, 'a') + "</t></si>"})),
              mentions("a.xlsx", "corpus.max_expansion"));
}

TEST_F(Workbooks, DamageIsNamed) {
  EXPECT_THAT(refusal_of("a.xlsx", xlsx({{{"A", "<row><c r='B2' t='s'><v>5</v></c></row>"}}})),
              mentions("a.xlsx", "cell 'B2' of sheet 'A'", "damaged"));
  EXPECT_THAT(refusal_of("a.xlsx", xlsx({{{"A", "<row><c r='ZZZZZZZZ1'/></row>"}}})),
              HasSubstr("last column"));
  EXPECT_THAT(refusal_of("a.xlsx", xlsx({{{"A", "<row><c></v></row>"}}})), HasSubstr("malformed"));
  EXPECT_THAT(refusal_of("a.xlsx", xlsx({{{"A", "<open>"}}})), HasSubstr("cut short"));
  EXPECT_THAT(refusal_of("a.xlsx", xlsx({{{"A", "<row><c><f>B1</f></c></row>"}}})),
              HasSubstr("formulas"));
  EXPECT_THAT(refusal_of("a.xlsx", survey().substr(0, 900)), mentions("a.xlsx", "cut short"));
  EXPECT_THAT(refusal_of("a.xls", "\xd0\xcf\x11\xe0"), mentions("old Excel", "save it as .xlsx"));
  EXPECT_THAT(refusal_of("a.xls", "<html><table>"), mentions("HTML", "save it as .xlsx"));
}

}  // namespace
}  // namespace ldatrain::corpus
