#include <unicode/unistr.h>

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
  EXPECT_THAT(refusal("a.txt", "née été\nn\xe9\n"), mentions("a.txt:2:", "corpus.encoding"));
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

TEST_F(Formats, TheTextColumnIsFoundUnlessNamed) {
  const char* const bare = "1,fox,the red fox runs\n2,jay,the blue jay sings\n";
  EXPECT_THAT(read("a.csv", bare), ElementsAre("1: the red fox runs", "2: the blue jay sings"));
  EXPECT_THAT(read("a.csv", "year,note\n1990,red fox\n1991,blue jay\n"),
              ElementsAre("1: red fox", "2: blue jay"));
  source.text_fields = {"2", "2"};
  source.id_field = "2";
  EXPECT_THAT(read("a.csv", bare), ElementsAre("fox: fox fox", "jay: jay jay"));
}

TEST_F(Formats, ATableWithNoHeaderKeepsItsFirstRowButNotItsTitle) {
  for (const std::string start :
       {"1", "n/a", "#REF!", "ca. 1", "sep=,\n1", "Birds,\n,\n1", "Birds\n1"}) {
    EXPECT_THAT(read("a.csv", start + ",the red fox runs\n2,blue jay\n3,owl\n4,wren\n5,tit\n"),
                ElementsAre("1: the red fox runs", "2: blue jay", "3: owl", "4: wren", "5: tit"))
        << start;
  }
  EXPECT_THAT(read("a.csv", "Q1,What did you see there?\n1,red fox\n"), ElementsAre("1: red fox"));
}

TEST_F(Formats, NoDocumentOfOneColumnIsTakenForAHeaderOrAGap) {
  EXPECT_THAT(read("a.csv", "Fine.\nthe red fox runs far over the hills\n"),
              ElementsAre("1: fine", "2: the red fox runs far over the hills"));
  EXPECT_THAT(read("a.csv", "text\nred\n\"\"\n\nblue\n"), ElementsAre("1: red", "2:", "3: blue"));
}

TEST_F(Formats, LookalikesAreToldApart) {
  EXPECT_THAT(read("a.csv", ",0\n0,red fox\n1,jay\n"), ElementsAre("1: red fox", "2: jay"));
  EXPECT_THAT(read("a.txt", "health,body\nfox\n"), ElementsAre("1: health body", "2: fox"));
  EXPECT_THAT(read("a.txt", "red fox\truns far\njay\tsings well\nowl\thoots on\n"),
              ElementsAre("1: red fox runs far", "2: jay sings well", "3: owl hoots on"));
  const std::string books = "file,novel\na,\"fox" + std::string(600'000, '\n') + "\"\n";
  EXPECT_THAT(read("a.csv", books), ElementsAre("1: fox"));
}

TEST_F(Formats, GlobsKeepFoldersInIdsAndEarlierResultsAreSkipped) {
  write("in/a/1.txt", "fox");
  write("in/b/1.txt", "jay");
  write("in/old/model.lda", "");
  write("in/old/config.yaml", "some settings");
  source.format = Format::kDir;
  for (const char* path : {"in/*/*.txt", "in"}) {
    source.paths = {folder() / path};
    EXPECT_THAT(documents(), ElementsAre("a/1.txt: fox", "b/1.txt: jay")) << path;
  }
}

TEST_F(Formats, CountedFilesMustShareAVocabulary) {
  source.paths = {write("a.ldac", "1 0:1\n"), write("b.ldac", "1 0:1\n")};
  write("a.ldac.vocab", "fox\n");
  write("b.ldac.vocab", "jay\n");
  EXPECT_THAT(testing::refusal([&] { documents(); }), mentions("b.ldac", "not that of the first"));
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
}

TEST_F(Formats, UciCountsAreTakenAsTheyAre) {
  const char* const counts = "3\n3\n3\n3 1 1\n1 2 2.0\n1 1 1\n";
  EXPECT_THAT(read("docword.x.txt", counts), ElementsAre("1: 1 2 2", "2:", "3: 1"));
  write("vocab.x.txt", "The\r\na\r\nunused\r\n");
  EXPECT_THAT(documents(), ElementsAre("1: The a a", "2:", "3: The"));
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

TEST_F(Formats, EveryFormOfOneCorpusGivesTheSameCounts) {
  write("vocab.txt", "fox\njay\nred\n");
  for (const char* text : {
           "3\n3\n4\n3 2 1\n1 3 1\n1 1 2\n3 3 1\n",
           "2 2:1 0:2.0\n0\n2 1:1 2:1\n",
           "# from 1\n+1 qid:4 1:2 3:1 # a\n-1\n0.5 2:1 3:1\n",
           "7 0:2 2:1\n7\n7 1:1 2:1\n",
           "%%MatrixMarket matrix coordinate real general\n%\n3 3 4\n1 1 2e0\n1 3 1\n3 2 1\n3 3 1",
           "3\nfox fox red\n\njay red\n\n",
           R"([{"text": "fox fox \"} red"}, {"text": ""},
               {"text":
                "jay red"}])",
       }) {
    EXPECT_THAT(read("detected", text), ElementsAre("1: fox fox red", "2:", "3: jay red")) << text;
  }
  EXPECT_THAT(read("a.mallet", "a en fox red\n\nb c\tx y\tjay\nd en\n"),
              ElementsAre("a: fox red", "b c: jay", "d:"));
  EXPECT_THAT(read("a.json", R"(["fox", "", "jay"])"), ElementsAre("1: fox", "2:", "3: jay"));
  EXPECT_THAT(read("a.json", "{\n \"text\": \"fox\"\n}\n"), ElementsAre("1: fox"));
  EXPECT_THAT(read("a.txt", "1984\nred fox\n"), ElementsAre("1:", "2: red fox"));
}

TEST_F(Formats, MatrixMarketMayBeTransposedSymmetricOrAPattern) {
  source.vocabulary = write("words", "fox\njay\n");
  const std::string banner = "%%MatrixMarket matrix coordinate ";
  EXPECT_THAT(read("a.mtx", banner + "pattern general\n2 3 2\n1 3\n2 1\n"),
              ElementsAre("1: jay", "2:", "3: fox"));
  EXPECT_THAT(read("a.mtx", banner + "integer symmetric\n2 2 2\n1 1 1\n2 1 2\n"),
              ElementsAre("1: fox jay jay", "2: fox fox"));
}

TEST_F(Formats, MalformedCountsAndArraysNameTheLine) {
  EXPECT_THAT(refusal("a.ldac", "1 0:1\n2 0:1\n"), mentions("a.ldac:2:", "has 1 pairs"));
  EXPECT_THAT(refusal("a.svmlight", "1 1:1\n1 1:0.25\n"), mentions("a.svmlight:2:", "tf-idf"));
  EXPECT_THAT(refusal("a.low", "3\nred\n"), mentions("a.low:2:", "says 3 documents"));
  EXPECT_THAT(refusal("a.json", "[{\"text\": \"a\"},\n"), mentions("a.json:1:", "never closes"));
  EXPECT_THAT(refusal("a.json", "[{\"text\": \"a\"},\n{\"text\"\n 1}]"), mentions("a.json:2:"));
  source.vocabulary = write("words", "fox\njay\n");
  EXPECT_THAT(refusal("a.ldac", "1 2:1\n"), mentions("a.ldac:1:", "from 0 to 1"));
  EXPECT_THAT(refusal("a.svmlight", "1 2:1\n1 0:1\n"), mentions("a.svmlight:2:", "has only 2"));
}

TEST_F(Formats, AbsurdSizesAreRefused) {
  EXPECT_THAT(refusal("a.uci", "2000000000\n1\n1\n1 1 1\n"), mentions("documents", "limit"));
  EXPECT_THAT(refusal("a.ldac", "1 2000000000:1\n"), mentions("words", "limit"));
  EXPECT_THAT(refusal("a.ldac", "1 0:2000000000\n"), mentions("tokens", "limit"));
  EXPECT_THAT(refusal("a.csv", "a,b\nc,d\n" + std::string(200'000, ',')),
              mentions("a.csv:3:", "limit"));
  EXPECT_THAT(
      refusal("a.jsonl", "{\"text\": " + std::string(5000, '[') + std::string(5000, ']') + "}"),
      mentions("a.jsonl:1:", "nested deeper"));
  source.paths = {"/dev/zero"};
  EXPECT_THAT(testing::refusal([&] { documents(); }), mentions("/dev/zero:1:", "not plain text"));
}

TEST_F(Formats, GlobsMatchByName) {
  write("in [1]/b/x.txt", "jay");
  write("in [1]/a/y.txt", "fox");
  write("in [1]/a/.y.txt", "hidden");
  write("in [1]/a/y.md", "other");
  source.paths = {folder() / "in [1]/*/*.txt"};
  EXPECT_THAT(documents(), ElementsAre("1: fox", "2: jay"));
  source.paths = {folder() / "*.csv"};
  EXPECT_THAT(testing::refusal([&] { documents(); }), mentions("*.csv: no such file"));
}

TEST_F(Formats, WhatElseLiesInAFolderIsPassedOver) {
  for (const char* name : {"letters", "table", "counts"}) {
    write(name + "/README.md"s, "About this");
    write(name + "/scan.pdf"s, "%PDF-1.4");
  }
  write("letters/a.txt", "The red fox runs");
  write("letters/a picture", "\x89PNG");
  write("letters/0", "core\0"s);
  write("letters/list.csv", "file\na.txt");
  source.paths = {folder() / "letters"};
  EXPECT_THAT(documents(), ElementsAre("a.txt: the red fox runs"));
  write("table/classes.txt", "fox");
  write("table/a.csv", "id,text\nx,red fox\n");
  source.paths = {folder() / "table"};
  EXPECT_THAT(documents(), ElementsAre("x: red fox"));
  write("counts/a.ldac", "1 1:1");
  write("counts/b.ldac", "1 0:1");
  write("counts/a.tokens", "a_very_long_word\njay");
  source.paths = {folder() / "counts"};
  EXPECT_THAT(documents(), ElementsAre("1: jay", "2: a_very_long_word"));
}

TEST_F(Formats, AFolderOfLongFilesIsPartsUnlessTheyAreBooks) {
  std::string lines;
  std::string paragraphs;
  for (int i = 0; i < 2000; ++i) {
    lines += std::string(200, 'x') + std::to_string(i % 9) + "\n";
    paragraphs += std::string(200, 'x') + "\n\n";
  }
  source.paths = {write("lines/a.txt", lines).parent_path()};
  EXPECT_EQ(documents().size(), 2000);
  source.paths = {write("books/part1.txt", paragraphs).parent_path()};
  EXPECT_EQ(documents().size(), 1);
}

TEST_F(Formats, LegacyCodePagesAreGuessedWhereverTheyStart) {
  const std::vector<std::pair<const char*, std::string>> samples = {
      {"windows-1252", "a café"},
      {"windows-1252", "don’t pay £5 for “naïve” señor Müller’s crème – São Tomé"},
      {"windows-1252", "Größe und Übermaß"},
      {"windows-1252", "blåbær på øya"},
      {"windows-1250", "příliš žluťoučký kůň úpěl ďábelské ódy"},
      {"windows-1250", "zażółć gęślą jaźń"},
      {"iso-8859-2", "wziąć gęś, która śpi na łące"},
      {"windows-1250", "a tűzoltó előtt hűvös eső és köd"},
      {"windows-1254", "yağız şoföre çabucak güvendi kırmızı ışık"},
      {"macintosh", "le café était fermé à Noël, für Müller"},
      {"windows-1251", "сегодня утром в городе прошел сильный дождь и многие остались дома"},
      {"koi8-r", "сегодня утром в городе прошел сильный дождь и многие остались дома"},
      {"windows-1253", "σήμερα το πρωί έβρεξε πολύ στην πόλη και πολλοί έμειναν στο σπίτι"},
      {"gbk", "今天早上城里下了一场大雨，很多人都留在家里看书，没有出去工作。"},
      {"shift_jis", "今朝は町に大雨が降ったので、多くの人が家で本を読んでいました。"},
  };
  const std::string late(300'000, '.');
  for (const auto& [encoding, text] : samples) {
    std::string bytes(text.size(), '\0');
    const icu::UnicodeString unicode = icu::UnicodeString::fromUTF8(text);
    bytes.resize(unicode.extract(0, unicode.length(), bytes.data(),
                                 static_cast<std::uint32_t>(bytes.size()), encoding));
    const Strings expected = read("a.txt", text);
    EXPECT_EQ(read("a.txt", bytes), expected) << encoding;
    EXPECT_EQ(read("a.txt", late + bytes), expected) << encoding;
  }
}

}  // namespace
}  // namespace ldatrain::corpus
