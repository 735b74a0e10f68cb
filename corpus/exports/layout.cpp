#include "corpus/exports/layout.hpp"

namespace ldatrain::corpus {
namespace {

std::vector<Layout> make_layouts() {
  // A line that starts with a date in words, perhaps after the weekday.
  const std::string date =
      R"((?:\p{L}+,? )??(?<date>\p{L}+ \d{1,2}, \d{4}|\d{1,2}\.? (?:de )?\p{L}+ (?:de )?\d{4})[^\n]*)";
  const std::string factiva_end = R"(^(?:Document|Dokument|Documento) [A-Za-z0-9]{16,25}$)";
  const std::string chat_start =
      R"(^\u200e?(?:\[(?=[^\]\n]{12,28}\] ))?(?<date>\d{1,4}[./-]\d{1,2}[./-]\d{1,4}),? )"
      R"(\d{1,2}[:.]\d\d(?:(?:[:.]\d\d)?(?:\s?[AaPp]\.?\s?[Mm]\.?)?\]|(?:\s?[AaPp]\.?\s?[Mm]\.?)? -) )";
  const std::vector<std::string> cues = {
      R"((?s)\AWEBVTT.*?(?=^[^\n]*-->))", R"((?s)^NOTE\b.*?(?=^[^\n]*-->|\z))",
      R"(^(?:(?:\d+|\S*\d\S*-\S+)\n)?[\d:.,]+ +--> .*)",
      R"(<[^<>\n]{1,80}>|\{\\[^}\n]{1,80}\}|^>+|\[[^\]\n]{1,30}\])",
      // Captions that roll up show each line again with the next.
      R"(^((?:.+\n){1,3}?)(?=\1))"};
  return {
      {.name = "a Nexis Uni export",
       .hint = "End of Document",
       .mark = R"((?s)^Body$.{1,1000000}?^End of Document$)",
       .end = "^End of Document$",
       .required = "^End of Document$",
       .fields = {R"(^Byline:\s(?<author>.+))",
                  R"((?s)\A.*?^(?<text>(?<title>[^\n]+))\n(?<source>[^\n]+)\n)" + date +
                      R"(\n.*?^Body$)",
                  R"((?s)\A.*?^Body$)", R"((?s)^(?:Classification$|Load-Date:).*)", "^Graphic$"}},
      {.name = "a LexisNexis export",
       .hint = " DOCUMENT",
       .mark = R"(^\s*1 of \d+ DOCUMENTS?\s*$)",
       .start = R"(^\d+ of \d+ DOCUMENTS?$)",
       .fields = {R"(\A(?<source>.+)\n(?:.+\n)??)" + date, R"(^BYLINE:\s(?<author>.+))",
                  R"((?s)^LOAD-DATE:.*)",
                  R"(^(?:SECTION|LENGTH|DATELINE|EDITION):.*|^(?:HIGHLIGHT|GRAPHIC):)"}},
      {.name = "a Factiva export",
       .hint = "ument",
       .mark = R"((?s)^LP\s*$.{1,1000000}?)" + factiva_end,
       .end = factiva_end,
       .required = factiva_end,
       .fields = {R"((?s)\A.*?^HD\n(?<text>(?<title>[^\n]+)))", R"(^PD\n(?<date>.+))",
                  R"(^SN\n(?<source>.+))", R"(^BY\n(?<author>.+))",
                  R"((?s)^(?:CT|RF|CO|IN|NS|RE|IPC|IPD|PUB|AN)$.*)", R"(^(?:LP|TD)$)",
                  R"(^(?:CR|WC|ET|SC|NGC|GC|ED|PG|VOL|LA|CY|ART|CLM|SE)\n.+)"}},
      {.name = "a Factiva export",
       .hint = " words",
       .mark = R"((?s)^[\d,]+ words$.{1,1000000}?)" + factiva_end,
       .end = factiva_end,
       .required = factiva_end,
       .fields = {R"(^(?:Page \d+ of \d+ )?© \d{4} Factiva.*|^Factiva$|^Dow Jones$)",
                  R"(^[\d,]+ words\n)" + date +
                      R"((?:\n\d\d:\d\d.*)?\n(?<source>.+)(?:(?:\n.{1,60}){0,6}?\nEnglish$)?)"
                      R"((?:\n.*(?:Copyright|©|\([cC]\)).*)?)"}},
      {.name = "a ProQuest export",
       .hint = "____________________",
       .mark = "^ProQuest document ID:",
       .start = "^_{20,}$",
       .required = "^ProQuest document ID:",
       .fields =
           {R"(^Publication date: (?<date>.+))", R"(^Publication title: (?<source>.+))",
            R"(^Author: (?<author>.+))",
            R"((?s)\A(?<text>(?<title>[^\n]+)\n).*?^Full text:(?! Not available))",
            // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): three lines of one pattern
            R"((?s)^(?:Subject|Business indexing term|Location|People|Company / organization|)"
            R"(Identifier / keyword|Title|Publication year|Publisher|Source type|)"
            R"(ProQuest document ID):.*)",
            R"(^(?:Abstract:(?: None available\.)?|(?:Full text|Links|Publication info|Credit):.*))"}},
      {.name = "a WhatsApp chat",
       .hint = ": ",
       .mark = R"(\A(?=[\u200e\[\d]))" + chat_start.substr(1),
       .start = chat_start,
       .required = chat_start + R"([^:\n]{1,60}:(?: |$))",
       .fields = {R"(\A(?<sender>[^:\n]{1,60}):)",
                  R"(\u200e.*|<[^<>\n]{3,40}>$|^.*\(file attached\)$|)"
                  R"(\A(?:This message was deleted|You deleted this message|null)\.?$)"}},
      {.name = "subtitles", .hint = "-->", .mark = R"(\AWEBVTT)", .fields = cues},
      {.name = "subtitles",
       .hint = "-->",
       .mark = R"(\A\s*\d+\s+\d+:\d\d:\d\d[,.]\d+ +--> )",
       .fields = cues},
  };
}

}  // namespace

std::span<const Layout> known_layouts() {
  static const std::vector<Layout> layouts = make_layouts();
  return layouts;
}

}  // namespace ldatrain::corpus
