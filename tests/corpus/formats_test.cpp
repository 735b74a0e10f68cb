#include "corpus/load.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::corpus {
namespace {

using namespace std::string_literals;
using ::testing::ElementsAre;
using testing::mentions;
using Strings = std::vector<std::string>;

class Formats : public testing::WithFiles {
 protected:
  /// Each document as "id: word word".
  Strings documents() const {
    const Corpus corpus = load(source, {}, {}, 2).corpus;
    Strings all;
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      all.push_back(corpus.ids[d] + ":");
      for (const WordId word : corpus.document(d)) all.back() += " " + corpus.vocabulary[word];
    }
    return all;
  }

  Strings read(const std::string& name, std::string_view bytes) {
    source.paths = {write(name, bytes)};
    return documents();
  }

  std::string refusal(const std::string& name, std::string_view bytes) {
    return testing::refusal([&] { read(name, bytes); });
  }

  Source source;
};

TEST_F(Formats, LinesKeepBlankDocuments) {
  for (const char* text : {"red fox\n\nblue jay\n", "red fox\r\n\r\nblue jay",
                           "red fox\r\rblue jay\r", "\xef\xbb\xbfred fox\n \nblue jay"}) {
    EXPECT_THAT(read("a.txt", text), ElementsAre("1: red fox", "2:", "3: blue jay"));
  }
}

TEST_F(Formats, EncodingsAreReadByMarkOrByName) {
  EXPECT_THAT(read("a.txt", "\xff\xfe"s + "n\0\xe9\0\n\0"s), ElementsAre("1: né"));
  EXPECT_THAT(read("a.txt", "\0n\0\xe9\0\n"s), ElementsAre("1: né"));
  EXPECT_THAT(refusal("a.txt", "one\nn\xe9\n"), mentions("a.txt:2:", "corpus.encoding"));
  EXPECT_THAT(refusal("a.txt", "some words\nand \0 more\n"s),
              mentions("a.txt:2:", "not plain text"));
  source.encoding = "windows-1252";
  EXPECT_THAT(read("a.txt", "n\xe9\n"), ElementsAre("1: né"));
  source.encoding = "us-ascii";
  EXPECT_THAT(refusal("a.txt", "one\ntwo\nn\xe9\n"), mentions("a.txt:3:", "not valid us-ascii"));
  source.encoding = "klingon";
  EXPECT_THAT(refusal("a.txt", "one\n"), mentions("'klingon' is not a known encoding"));
}

TEST_F(Formats, AFolderIsReadInOrderWithoutItsLitter) {
  write("in/b.txt", "blue\njay");
  write("in/a/z.txt", "red fox");
  write("in/empty.txt", "");
  write("in/.DS_Store", "\0\1"s);
  write("in/.git/config", "hidden words");
  write("in/out/topics.tsv", "old results");
  source.paths = {folder() / "in"};
  source.skipped_folder = folder() / "in/out";
  EXPECT_THAT(documents(), ElementsAre("a/z.txt: red fox", "b.txt: blue jay", "empty.txt:"));
  source.format = Format::kLines;
  EXPECT_THAT(documents(), ElementsAre("1: red fox", "2: blue", "3: jay"));
}

TEST_F(Formats, SeveralFilesMakeOneCorpus) {
  source.paths = {write("in/a.csv", "id,text\nx,red fox\n"),
                  write("in/b.jsonl", R"({"text": "blue"})")};
  EXPECT_THAT(documents(), ElementsAre("x: red fox", "2: blue"));
  source.paths = {folder() / "in"};
  EXPECT_THAT(documents(), ElementsAre("x: red fox", "2: blue"));
}

TEST_F(Formats, TablesAreReadAsPeopleSaveThem) {
  for (const char* text : {
           "id,text\na,\"red, \"\"fox\"\"\"\nb,\"blue\njay\"\n",
           "ID;Text\r\na;red, fox\r\n\r\n;\r\nb;blue jay\r\n",
           "text|id\nred fox|a\nblue jay|b",
           "id,text\na,'red, fox'\nb,'blue, jay'\n",
           "id\ttext\na\t\"red\" fox\nb\t\"blue jay\n",
           "Animals seen\n\nid, text\na, \"red, fox\"\nb, blue jay\n",
       }) {
    EXPECT_THAT(read("a.csv", text), ElementsAre("a: red fox", "b: blue jay")) << text;
  }
}

TEST_F(Formats, TheTextColumnIsTheLongestUnlessNamed) {
  const char* const bare = "1,fox,the red fox runs\n2,jay,the blue jay sings\n";
  EXPECT_THAT(read("a.csv", bare), ElementsAre("1: the red fox runs", "2: the blue jay sings"));
  EXPECT_THAT(read("a.csv", "year,note\n1990,red fox\n1991,blue jay\n"),
              ElementsAre("1: red fox", "2: blue jay"));
  source.text_fields = {"2", "2"};
  source.id_field = "2";
  EXPECT_THAT(read("a.csv", bare), ElementsAre("fox: fox fox", "jay: jay jay"));
}

TEST_F(Formats, NoDocumentOfOneColumnIsTakenForAHeaderOrAGap) {
  EXPECT_THAT(read("a.csv", "Fine.\nthe red fox runs far over the hills\n"),
              ElementsAre("1: fine", "2: the red fox runs far over the hills"));
  EXPECT_THAT(read("a.csv", "text\nred\n\"\"\n\nblue\n"), ElementsAre("1: red", "2:", "3: blue"));
}

TEST_F(Formats, MalformedTablesNameTheLineAndTheCure) {
  const std::string head = "id,text\n1,aa\n2,bb\n3,cc\n4,dd\n";
  EXPECT_THAT(refusal("a.csv", head + "5,ee,ff\n"), mentions("a.csv:6:", "3 fields", "Quote"));
  EXPECT_THAT(refusal("a.csv", head + "5\n"), mentions("a.csv:6:", "1 field"));
  EXPECT_THAT(refusal("a.csv", head + "5,\"ee\n6,ff\n"), mentions("a.csv:6:", "never closes"));
  EXPECT_THAT(refusal("a.csv", "id,text\n1,\"ee\n"), mentions("a.csv:2:", "never closes"));
  EXPECT_THAT(refusal("a.csv", "id,text\n1,aa,bb\n2,cc,dd\n"), mentions("a.csv:2:", "3 fields"));
  EXPECT_THAT(refusal("a.csv", "id,text\n1,\"aa\"\n2,\"bb\" cc\n"),
              mentions("a.csv:3:", "corpus.quote"));
  source.text_fields = {"body"};
  EXPECT_THAT(refusal("a.csv", head), mentions("a.csv:1:", "no column 'body'", "'id', 'text'"));
  source.text_fields = {"3"};
  EXPECT_THAT(refusal("a.csv", head), mentions("no column '3'", "from 1 to 2"));
}

TEST_F(Formats, JsonLinesTakeStringsListsAndNulls) {
  EXPECT_THAT(read("detected", R"({"id": 7, "Text": "caf\u00e9\nopen"}

{"id": "b", "text": ["red", "fox"]}
{"text": null}
{"text": "cut \ud83d"})"),
              ElementsAre("7: café open", "b: red fox", "3:", "4: cut"));
  source.text_fields = {"title", "post"};
  EXPECT_THAT(read("a.jsonl", R"({"post": "fox", "title": "red"})"), ElementsAre("1: red fox"));
}

TEST_F(Formats, MalformedJsonNamesTheLine) {
  const std::string head = "{\"text\": \"red\"}\n";
  EXPECT_THAT(refusal("a.jsonl", head + "{\"text\": \"fo"), mentions("a.jsonl:2:", "JSON object"));
  EXPECT_THAT(refusal("a.jsonl", head + "[1]"), mentions("a.jsonl:2:", "JSON object"));
  EXPECT_THAT(refusal("a.jsonl", head + "{\"txt\": 1}"), mentions("a.jsonl:2:", "'text'", "'txt'"));
  EXPECT_THAT(refusal("a.jsonl", head + "{\"text\": {}}"), mentions("a.jsonl:2:", "is an object"));
}

TEST_F(Formats, UciCountsAreTakenAsTheyAre) {
  const char* const counts = "3\n3\n3\n3 1 1\n1 2 2.0\n1 1 1\n";
  EXPECT_THAT(read("docword.x.txt", counts), ElementsAre("1: 2 2 1", "2:", "3: 1"));
  write("vocab.x.txt", "The\r\na\r\nunused\r\n");
  EXPECT_THAT(documents(), ElementsAre("1: a a The", "2:", "3: The"));
}

TEST_F(Formats, UciFilesMustAgreeWithTheirHeaders) {
  const std::string head = "2\n3\n2\n1 1 1\n";
  EXPECT_THAT(refusal("a.uci", head), mentions("a.uci:3:", "says 2 entries", "has 1"));
  for (const char* bad : {"1 0 1", "1 4 1", "3 1 1", "1 1 -1", "1 1 0.5", "1 1", "1 1 1 1"}) {
    EXPECT_THAT(refusal("a.uci", head + bad), mentions("a.uci:5:")) << bad;
  }
  EXPECT_THAT(refusal("a.uci", "2 3 2\n"), mentions("a.uci:1:", "number of documents"));
  source.vocabulary = write("words", "one\ntwo\n");
  EXPECT_THAT(refusal("a.uci", head), mentions("a.uci:2:", "says 3 words", "vocabulary has 2"));
  write("words", "one\ntwo\none\n");
  EXPECT_THAT(refusal("a.uci", head), mentions("words:3:", "also on line 1"));
  write("words", "one\n\ntwo\n");
  EXPECT_THAT(refusal("a.uci", head), mentions("words:2:", "blank line"));
}

}  // namespace
}  // namespace ldatrain::corpus
