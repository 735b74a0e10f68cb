#include "corpus/formats/table_records.hpp"

#include <fmt/format.h>

#include <set>

#include "tests/support/records.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::mentions;
using ::testing::Pair;

class TableRecords : public testing::WithRecords {};

TEST_F(TableRecords, ProseBeatsLongerColumnsOfOtherThings) {
  for (const std::string other : {
           "Okafor N, 19#, J HYDROL RES, V#, P1#; ",
           "Okafor, Ngozi #; Lindqvist, Per A.; ",
           "[Okafor, N.] Univ Lagos, Dept Geog, Lagos 10#, Nigeria; ",
           "Okafor, N., Lind, P., Floods of the delta (19#) Water Research, 4 (#), pp. 1-9; ",
           "https://example.org/papers/#/view ",
           R"({"kind": "a note on the page", "page": #} )",
           "9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b#",
       }) {
    const std::string table = rows(30, [&](int i, const std::string& n) {
      std::string cell;
      for (int copy = 0; copy < 25; ++copy) {
        for (const char c : other) cell += c == '#' ? n + std::to_string(copy) : std::string{c};
      }
      return fmt::format("{}\t{}\t{}", n, cell, sentence(i, 40));
    });
    read("a.tsv", "n\tc1\tc2\n" + table);
    EXPECT_THAT(fields.text, ElementsAre("c2")) << other;
  }
}

TEST_F(TableRecords, ProseIsFoundInAnyScript) {
  for (const std::string text :
       {"今天早上城里下了一场大雨，很多人都留在家里看书", "เมื่อเช้านี้ฝนตกหนักในเมืองและหลายคนอยู่บ้าน",
        "هطل المطر على المدينة في الصباح الباكر",
        "HEAVY RAIN FELL ON THE TOWN EARLY THIS MORNING"}) {
    read("a.tsv", "n\tc1\tc2\n" + rows(20, [&](int, const std::string& n) {
                    return fmt::format("{0}\tAda Byron; Per Lind; Ngozi Okafor; Li Wei {0}\t{1}{0}",
                                       n, text);
                  }));
    EXPECT_THAT(fields.text, ElementsAre("c2")) << text;
    EXPECT_THAT(warnings, IsEmpty()) << text;
  }
}

TEST_F(TableRecords, ANameCountsOnlyOverProseAndACloseChoiceIsAWarning) {
  const std::string two = rows(20, [](int i, const std::string& n) {
    return n + "," + sentence(i) + "," + sentence(i + 5, 15);
  });
  read("a.csv", "n,reviewText,other\n" + two);
  EXPECT_THAT(fields.text, ElementsAre("reviewText"));
  EXPECT_THAT(warnings, IsEmpty());
  read("a.csv", "n,pros,cons\n" + two);
  EXPECT_THAT(warnings, ElementsAre(mentions("a.csv", "close", "'pros'", "'cons'", "text_field")));
  read("a.csv", "document,said\n" + rows(20, [](int i, const std::string& n) {
                  return "scan_" + n + ".pdf," + sentence(i);
                }));
  EXPECT_THAT(fields.text, ElementsAre("said"));
}

TEST_F(TableRecords, TextThatStartsAfterTheFirstSampleIsFound) {
  const auto all =
      read("a.csv", "n,mood,why\n" + rows(2500, [](int i, const std::string& n) {
                      return n + ",Neither good nor bad," + (i < 2400 ? "" : sentence(i));
                    }));
  ASSERT_EQ(all.size(), 2500);
  EXPECT_EQ(all[0], "");
  EXPECT_EQ(all[2400], sentence(2400));
}

TEST_F(TableRecords, ATableWithNoTextSaysWhatItHas) {
  const std::string table = rows(20, [](int i, const std::string& n) {
    return n + ".5," + (i % 2 == 0 ? "oak" : "silver birch") + ",,https://example.org/" + n;
  });
  EXPECT_THAT(refusal("a.csv", "height,tree,remark,page\n" + table),
              mentions("a.csv:1:", "no column holds text", "'height' has numbers",
                       "'tree' has labels", "'remark' has nothing", "'page' has codes or links"));
  source.text_fields = {"tree"};
  EXPECT_EQ(read("a.csv", "height,tree,remark,page\n" + table).size(), 20);
}

TEST_F(TableRecords, OnlyAUniqueIdIsGuessed) {
  EXPECT_THAT(read("a.csv", "id,text\n7,red fox\n7,jay\n"), ElementsAre("red fox", "jay"));
  EXPECT_THAT(first.fields, ElementsAre(Pair("id", "7")));
  EXPECT_THAT(read("a.csv", "id,doc_id,text\n7,a,fox\n7,b,jay\n"), ElementsAre("a: fox", "b: jay"));

  const auto all = read("a.csv", "id,text\n" + rows(2600, [](int i, const std::string&) {
                                   return std::to_string(i % 2500) + ",fox";
                                 }));
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), 2600);
  EXPECT_THAT(warnings, ElementsAre(mentions("100 of its values repeat", "line 2502", "'0~2'")));

  source.id_field = "id";
  EXPECT_THAT(read("a.csv", "id,text\n7,fox\n7,jay\n"), ElementsAre("7: fox", "7: jay"));
}

TEST_F(TableRecords, TheFieldsOfTheTrainingAreUsedIfTheyAreThere) {
  source.trained_on = {.text = {"gist"}, .id = "code"};
  EXPECT_THAT(read("a.csv", "code,text,gist\na,red fox,jay\n"), ElementsAre("a: jay"));
  EXPECT_EQ(fields, source.trained_on);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(read("a.csv", "id,text\nb,red fox\n"), ElementsAre("b: red fox"));
  EXPECT_THAT(warnings, ElementsAre(mentions("trained on", "'gist'", "'text'")));
  source.trained_on = {.text = {"1"}};
  EXPECT_THAT(read("a.csv", "owl,1,the red fox\njay,2,a blue jay\n"), ElementsAre("owl", "jay"));
  EXPECT_THAT(read("a.csv", "kind,text\nowl,red fox\n"), ElementsAre("red fox"));
  source.text_fields = {"kind"};
  EXPECT_THAT(read("a.csv", "kind,text\nowl,red fox\n"), ElementsAre("owl"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(TableRecords, WebOfScienceHasNoQuotesAndKeywordsUnderId) {
  std::string header = "PT\tTI\tID\tAB\t";
  for (int i = 0; i < 40; ++i) header += "X" + std::to_string(i) + "\t";
  header += "PY\tUT\r\n";
  const std::string gap(40, '\t');
  const std::string text = header + "J\t\"Dry\tSOIL\tRain fell.\t" + gap + "1999\tWOS:1\t\r\n" +
                           header + "J\tWet land\"\tPEAT\t\t" + gap + "2004\tWOS:2\t\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char c : text) (utf16 += c) += '\0';
  EXPECT_THAT(read("savedrecs.txt", utf16),
              ElementsAre("WOS:1: \"Dry Rain fell.", "WOS:2: Wet land\""));
  EXPECT_THAT(first.fields.front(), Pair("year", "1999"));
  EXPECT_THAT(first.fields, Contains(Pair("ID", "SOIL")));
}

TEST_F(TableRecords, ScopusAndPubMedAreKnownByTheirHeaders) {
  EXPECT_THAT(read("piped",
                   "Authors,Title,Year,Abstract,EID\n\"Lind P., Wei L.\",Dry soil,1999,Rain "
                   "fell.,2-s2.0-1\nOkafor N.,Wet land,2004,[No abstract available],2-s2.0-2\n"),
              ElementsAre("2-s2.0-1: Dry soil Rain fell.", "2-s2.0-2: Wet land"));
  EXPECT_THAT(read("piped", "PMID,Title,Citation,Journal/Book\n31,Dry soil,Soil. 1999;4:1,Soil\n"),
              ElementsAre("31: Dry soil"));
}

TEST_F(TableRecords, PairsOfQuotesInAFieldNeedNotBeDoubled) {
  const std::string start = "id,text,year\n\"a\",\"Dry soil\",1999\n";
  EXPECT_THAT(read("a.csv", start + R"("b","On "wet, low" land, and "mud"",2004)"),
              ElementsAre("a: Dry soil", R"(b: On "wet, low" land, and "mud")"));
  EXPECT_THAT(warnings, ElementsAre(mentions("a.csv", "line 3", "not doubled")));
  for (const char* row : {R"("b","A 5" nail",2004)", R"("b","On "wet" land")"})
    EXPECT_THAT(testing::refusal([&] { read("a.csv", start + row); }),
                mentions("a.csv:3", "quote"));
}

TEST_F(TableRecords, SurveysHaveSeveralHeaderRowsAndFewAnswers) {
  const std::string answers = rows(60, [](int i, const std::string& n) {
    return "R_" + n + ",2020-01-01," + (i % 2 == 0 ? "Neither agree nor disagree" : "I do agree") +
           "," + (i == 5 ? "by boat" : "") + "," + (i % 20 == 1 ? sentence(i) : "");
  });
  const std::string names = "ResponseId,StartDate,Q1,Q1_4_TEXT,Q2\n";
  const std::string questions = "Response ID,Start Date,Is it good?,Other,\"Why,\nor why not?\"\n";
  for (const std::string& head : {
           names + questions +
               R"("{""ImportId"":""_recordId""}",,,,"{""ImportId"":""QID2""}")"
               "\n",
           names + questions,
           std::string("V1,V2,Q1,Q1_TEXT,Q2\nResponseID,StartDate,Is it good?,Other,Why?\n"),
       }) {
    const auto all = read("piped", head + answers);
    ASSERT_EQ(all.size(), 60) << head;
    EXPECT_EQ(all[0], "R_0:");
    EXPECT_EQ(all[1], "R_1: " + sentence(1));
    EXPECT_THAT(first.fields, Contains(Pair("StartDate", "2020-01-01")));
  }
}

TEST_F(TableRecords, ASurveysSecondRowMayRepeatItsNames) {
  EXPECT_THAT(read("a.csv",
                   "ResponseID,Finished,Q1\nResponseID,Finished,Why\n{'ImportId': 'responseId'},"
                   "{'ImportId': 'finished'},{'ImportId': 'QID1'}\nR_1,1,no rain\nR_2,1,\n"),
              ElementsAre("R_1: no rain", "R_2:"));
}

TEST_F(TableRecords, ALegacySurveyHasItsNamesInTheSecondRow) {
  EXPECT_THAT(read("a.csv", "V1,V2,Q1\nResponseID,Name,Why\nR_1,Ada,no rain\nR_2,Bo,no sun\n"),
              ElementsAre("R_1: no rain", "R_2: no sun"));
  // A user may have deleted columns.
  EXPECT_THAT(read("a.csv", "V1,V3,Q1\nResponseID,Name,Why\nR_1,Ada,no rain\nR_2,Bo,no sun\n"),
              ElementsAre("R_1: no rain", "R_2: no sun"));
}

TEST_F(TableRecords, TitlesAndNotesMayStandAboveTheHeader) {
  for (const char* top : {",Birds,,\n", "Birds\nExported on,3 May\n\n", "Made by,Ada,,\n"}) {
    EXPECT_THAT(read("a.csv", top + std::string("id,year,place,text\na,1,x,fox\nb,2,y,jay\n"
                                                "c,3,x,owl\nd,4,y,tit\ne,5,x,wren\n")),
                ElementsAre("a: fox", "b: jay", "c: owl", "d: tit", "e: wren"))
        << top;
  }
  EXPECT_THAT(read("a.csv", ",said\n0,red fox\n1,jay\n"), ElementsAre("red fox", "jay"));
}

TEST_F(TableRecords, ATableInMemoryKeepsEveryRow) {
  std::vector<Column> table = {{"year", {"1999", "", "2004"}}, {"0", {"red fox", "", "a jay"}}};
  EXPECT_THAT(read(*read_columns(table, source)), ElementsAre("red fox", "", "a jay"));
  table[1].values[1] = "\xff";
  EXPECT_THAT(testing::refusal([&] { read_columns(table, source); }), mentions("UTF-8"));
  table[1].values.pop_back();
  EXPECT_THAT(testing::refusal([&] { read_columns(table, source); }), mentions("has 2 values"));
}

}  // namespace
}  // namespace ldatrain::corpus
