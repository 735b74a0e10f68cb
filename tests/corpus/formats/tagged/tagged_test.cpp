#include <string>
#include <utility>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/formats/tagged/latex.hpp"
#include "corpus/sources/inputs.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::mentions;

class Bibliographies : public testing::WithFiles {
 protected:
  /// Each record as "id: text | column=value", with '/' between the parts of its text.
  std::vector<std::string> read(std::string_view bytes, const std::string& name = "export.txt") {
    source.paths = {write(name, bytes)};
    source.keep_notes = true;
    const auto reader =
        read_records(open_input({source.paths[0], name, format_by_name(name)}, source), source);
    std::vector<std::string> all;
    for (Record record; reader->next(record); record = {}) {
      std::string text(trim(record.text));
      std::ranges::replace(text, '\n', '/');
      all.push_back(record.id.value_or("?") + ": " + text);
      for (const auto& [column, value] : record.fields) {
        if (!value.empty()) all.back().append(" | ").append(column).append("=").append(value);
      }
    }
    fields = reader->fields();
    warnings = reader->warnings();
    return all;
  }

  Source source;
  Fields fields;
  std::vector<std::string> warnings;
};

constexpr std::string_view kWosExport =
    "FN Clarivate Analytics Web of Science\nVR 1.0\nPT J\nAU Fox, R\n   Jay, B\nTI Owls at\n"
    "   night\nSO BIRDS\nID VOLES; MICE\nAB They hunt.\nCR Hare A, 1990, MAMMALS\n   Vole B\n"
    "TC 3\nPY 2011\nUT WOS:1\nER\n\nPT J\nTI Larks\nID SONG\nEA MAY 2023\nUT WOS:2\nER\n\nEF";

TEST_F(Bibliographies, RisHasManyDialects) {
  EXPECT_THAT(
      read("Provider: A library\r\nContent: text/plain\r\n\r\n1.\r\nTY  - JOUR\r\nAN  - a1\r\n"
           "T1  - Owls\r\nN2  - They hunt\r\nUK - wide, and\r\nER - positive\r\n  voles.\r\n"
           "Y1  - 1999/05//\r\nKW  - night\r\nwings\r\nJF  - Birds\r\nER  -\r\n"
           "Link to the full text\r\n\r\n2.\r\nTY  -  BOOK\r\nTI  -  Larks\r\nAN  - a2\r\n"
           "AB  - [No abstract available]\r\nER  - \xef\xbb\xbfTY  - JOUR\nTI - Jays\nAN  - a3\n"
           "AB  - They cache nuts. © 2020 A Press. All rights reserved.\nER  - \n"),
      ElementsAre("a1: Owls/They hunt UK - wide, and ER - positive voles. | year=1999 | "
                  "journal=Birds | type=JOUR | keywords=night; wings",
                  "a2: Larks | type=BOOK", "a3: Jays/They cache nuts. | type=JOUR"));
  EXPECT_EQ(fields, (Fields{{"title", "abstract"}, "id"}));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Bibliographies, RisMayLackItsFirstOrLastTag) {
  EXPECT_THAT(read("TI  - Owls\nAB  - Hunt\nER  - \nTI  - Larks\nER  - \n"),
              ElementsAre("?: Owls/Hunt", "?: Larks"));
  EXPECT_THAT(read("TY  - GEN\nAB  - Owls\nTY  - GEN\nTI  - Lar", "a.ris"),
              ElementsAre("?: Owls | type=GEN", "?: Lar | type=GEN"));
  EXPECT_THAT(warnings, ElementsAre(mentions("a.ris:4:", "no line ER")));
}

TEST_F(Bibliographies, ATagAfterTheEndOfARecordIsNoRecord) {
  EXPECT_THAT(read("TY  - GEN\nTI  - Owls\nER  -\nNL  - Birds\nER  -\nTI  - Larks\nER  -\n"
                   "NL  - Birds\n\nLink to the full text\n"),
              ElementsAre("?: Owls | type=GEN", "?: Larks"));
  EXPECT_THAT(warnings, ElementsAre(mentions("2 of 2 records", "abstract")));
}

TEST_F(Bibliographies, NoBreakSpacesAreSpaces) {
  EXPECT_THAT(read("TI  - Owls\nAB\u00a0\u00a0-\u00a0Hunt\nER  -\n", "a.ris"),
              ElementsAre("?: Owls/Hunt"));
  EXPECT_THAT(read("@misc{k,\n title\u00a0=\u00a0{Owls}}\n", "a.bib"),
              ElementsAre(::testing::StartsWith("k: Owls")));
}

TEST_F(Bibliographies, NoBreakSpacesDoNotHideTheFormat) {
  for (const std::string_view plain :
       {"TY  - JOUR\nTI  - Owls hunt\nER  -\n", "@misc{k,\n title = {Owls hunt}}\n",
        "PMID- 1\nOWN - NLM\nTI  - Owls hunt\n", "PT J\nTI Owls hunt\nER\n"}) {
    std::string pasted;
    for (const char c : plain) pasted += c == ' ' ? std::string("\u00a0") : std::string(1, c);
    for (const char* name : {"export.txt", "a.ris"}) {
      EXPECT_THAT(read(pasted, name), ElementsAre(::testing::HasSubstr(": Owls hunt")))
          << name << ": " << plain;
    }
  }
}

TEST_F(Bibliographies, WebOfScienceFilesMayBeJoined) {
  const std::string owls =
      ": Owls at night/They hunt. | year=2011 | journal=BIRDS | authors=Fox, R; Jay, B | type=J | "
      "keywords=VOLES; MICE | citations=3";
  const std::string larks = ": Larks | year=2023 | type=J | keywords=SONG";
  const std::string file = "\xef\xbb\xbf" + std::string(kWosExport);
  EXPECT_THAT(read(file + file),
              ElementsAre("WOS:1" + owls, "WOS:2" + larks, "WOS:1~2" + owls, "WOS:2~2" + larks));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Bibliographies, MedlineIsKnownUnderAnotherName) {
  for (const char* name : {"pubmed.txt", "a.nbib", "a.ris"}) {
    EXPECT_THAT(read("\nPMID- 11\nDP  - 2004 Jun\nTI  - Owls at\n      night\nLID - S1 [pii]\n"
                     "LID - 10.1/x [doi]\nAB  - They\n      AB  - hunt.\nMH  - Birds\nMH  - Mice\n"
                     "\nPMID- 12\nTI  - Larks\nPMID- 13\nBTI - Jays\n",
                     name),
                ElementsAre("11: Owls at night/They AB  - hunt. | year=2004 | keywords=Birds; Mice "
                            "| doi=10.1/x",
                            "12: Larks", "13: Jays"));
  }
}

TEST_F(Bibliographies, BibtexHasMacrosCommentsAndNesting) {
  EXPECT_THAT(read(R"(Scopus
% @article{no, title = {Hidden}}
@String{ b = "Bir" } @STRING(birds = b # {ds})
@comment{
@article{old, title = {Gone}}
}
@preamble{ "\def\x{y}" }
Mail me@example.org.
@ARTICLE{O'Li 2020,
  Title = "The {"}{Owl}" # { of } # Birds, year = 2020, month = jan,
  % note = {
  funding_text 1={None},
  abstract = {50% {of {them}} hunt
@night (often), at {\"U}lm},
  journal = birds,
}
@book(b2, title = {Larks (all)}, date = {1999-05-01}) @misc{b2,title={Jays}})"),
              ElementsAre("O'Li 2020: The \"Owl of Birds/50% of them hunt @night (often), at Ülm | "
                          "year=2020 | journal=Birds | type=article",
                          "b2: Larks (all) | year=1999 | type=book", "b2~2: Jays | type=misc"));
  EXPECT_THAT(warnings, ElementsAre(mentions("2 of 3 records have no 'abstract'")));
}

TEST_F(Bibliographies, AStrayBraceSpoilsNoOtherEntry) {
  for (const std::string abstract : {"a {b", "a} b", "a b}", "a {{{b"}) {
    EXPECT_THAT(read("\n@misc{x,\ntitle={Owls},\nabstract={" + abstract +
                     "},\nyear={2001},\n}\n@misc{y,\ntitle={Larks},\n}\n"),
                ElementsAre("x: Owls/a b | year=2001 | type=misc", "y: Larks | type=misc"));
    EXPECT_THAT(warnings, ElementsAre(mentions("export.txt:2:", "braces")));
  }
}

TEST_F(Bibliographies, EndlessCommentsAndMacrosAreRefused) {
  EXPECT_THAT(testing::refusal([&] { read("\n@comment{ {\n@misc{x, title={Owls}}\n"); }),
              mentions("export.txt:2:", "never closes"));
  std::string doubling = "@string{a = {owl}}\n";
  for (int i = 0; i < 60; ++i) doubling += "@string{a = a # a}\n";
  EXPECT_THAT(testing::refusal([&] { read(doubling); }), mentions("macros expand"));
}

TEST_F(Bibliographies, FieldsGoByTagOrPlainName) {
  const auto starts = [](const char* text) { return ::testing::StartsWith(text); };
  source.trained_on = {{"Abstract"}, "ID"};
  EXPECT_THAT(read(kWosExport), ElementsAre(starts("WOS:1: They hunt. |"), starts("WOS:2:  |")));
  source.trained_on = {{"summary"}, "url"};
  EXPECT_THAT(read(kWosExport)[1], starts("WOS:2: Larks |"));
  source.text_fields = {"ti", "ID"};
  source.id_field = "Year";
  EXPECT_THAT(read(kWosExport)[1], starts("2023: Larks/SONG |"));
  EXPECT_EQ(fields, (Fields{{"ti", "ID"}, "year"}));
  source.text_fields = {"summary"};
  EXPECT_THAT(testing::refusal([&] { read(kWosExport); }),
              mentions("'summary'", "corpus.text_field", "'abstract'", "'CR'"));
}

TEST_F(Bibliographies, ProseIsNoBibliography) {
  for (const char* text : {"US troops left\nUK troops too\nPT boats stayed\nEU ships came\n",
                           "@ann (my aunt, a vet) says a=b\n@bob {waves}\n",
                           "TY - thanks\nOK - fine\nNO - never\n", "PMID- is a tag\nof PubMed\n"}) {
    EXPECT_EQ(format_by_content(text, true), Format::kLines) << text;
  }
}

TEST(Latex, BecomesWhatItPrints) {
  for (const auto& [latex, text] : std::vector<std::pair<std::string_view, std::string_view>>{
           {R"(M{\"u}ller \'{E}cole na\"\i ve \c ca \v{S}koda Vi\d{\^e}t)",
            "Müller École naïve ça Škoda Việt"},
           {R"(Stra\ss e {\O}rsted {\l}{\'o}d\'z)", "Straße Ørsted łódź"},
           {R"(\emph{very} {\bf bold} un\-til \textit{E.~coli})", "very bold until E. coli"},
           {R"(CO$_2$ $\alpha$-helix a\_b R\&D 5\% a\cdot b)", "CO2 α-helix a_b R&D 5% a b"},
           {R"(it{\textquoteright}s 1--2 ``so'' see \cite{a{b}c}\url{x.org}.)",
            "it’s 1–2 \"so\" see ."},
           {"  {{a}}\n b\\", "a b"}}) {
    EXPECT_EQ(latex_to_text(latex), text);
  }
}

}  // namespace
}  // namespace ldatrain::corpus
