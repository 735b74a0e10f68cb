#include <string>
#include <vector>

#include "corpus/formats/counts/detection.hpp"
#include "corpus/load.hpp"
#include "tests/support/files.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using testing::mentions;

class NamedCountFiles : public testing::WithFiles {
 protected:
  /// Each document as "id: word word".
  static std::vector<std::string> spelt(const Corpus& corpus) {
    std::vector<std::string> all;
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      all.push_back(corpus.ids[d] + ":");
      for (const WordId word : corpus.document(d)) all.back() += " " + corpus.vocabulary[word];
    }
    return all;
  }

  /// Also checks that a team reads the same.
  std::vector<std::string> documents() const {
    std::vector<std::string> alone = spelt(load(source, {}, {}, 1).corpus);
    std::vector<std::vector<std::string>> shards(2);
    testing::ThreadTeam::run(shards.size(), [&](const Team& team) {
      Source own = source;
      own.team = &team;
      shards[team.rank()] = spelt(load(own, {}, {}, 1).corpus);
    });
    shards[0].insert(shards[0].end(), shards[1].begin(), shards[1].end());
    EXPECT_EQ(shards[0], alone);
    return alone;
  }

  std::vector<std::string> read(std::string_view bytes, const std::string& name = "a.csv") {
    source.paths = {write(name, bytes)};
    return documents();
  }

  std::string refusal(std::string_view bytes) {
    return testing::refusal([&] { read(bytes); });
  }

  Format detected(std::string_view text) const {
    return count_table_format({text, true}, Format::kCsv, source);
  }

  /// `first`, and then `cells` for each number below `times`, with that number for each '#'.
  static std::string repeated(std::string first, std::string_view cells, int times) {
    for (int i = 0; i < times; ++i) {
      for (const char c : cells) first += c == '#' ? std::to_string(i) : std::string(1, c);
    }
    return first;
  }

  static void write_cells(const std::string& prefix, const std::string& list,
                          std::string_view features) {
    write(
        prefix + "matrix.mtx",
        "%%MatrixMarket matrix coordinate integer general\n%\n3 3 4\n3 1 1\n1 1 2\n2 3 1\n1 2 1\n");
    write(prefix + "barcodes.tsv", "AA-1\nCC-1\nGG-1\n");
    write(prefix + list, features);
  }

  Source source;
};

TEST_F(NamedCountFiles, WideTablesAsPandasAndRWriteThem) {
  for (const char* table :
       {",fox,id,text\nx,2,0,1\ny,0,1,0\n", "doc_id\tfox\tid\ttext\nx\t2.0\t\t1.0\ny\t\t1e0\tNA\n",
        "\"fox\" \"id\" \"text\"\n\"x\" 2 0 1\n\"y\" 0 1 0\n",
        "sep=;\n\"\";\"fox\";\"id\";\"text\"\n\"x\";2,0;0;1\n\n\"y\";0;1;0\n",
        ",document,fox,id,text\n0,x,2,0,1\n1,y,0,1,0\n",
        "term,x,y,\nfox,2,0,\nid,0,1,\ntext,1,0,\n"}) {
    for (const char* name : {"a.csv", "a.txt"})
      EXPECT_THAT(read(table, name), ElementsAre("x: fox fox text", "y: id")) << table;
  }
  EXPECT_THAT(read("document,fox,new york\n1,0,1\n0,2,0\n"),
              ElementsAre("1: document new_york", "2: fox fox"));
  EXPECT_THAT(read("id,a,b,c\n17,0,1,0\n23,1,0,0\n"), ElementsAre("17: b", "23: a"));
  EXPECT_THAT(read(",0,1,2\n0,0,1,0\n1,1,0,0\n"), ElementsAre("0: 1", "1: 0"));
  EXPECT_THAT(read("0,0,2\n1,0,0\n"), ElementsAre("1: 3 3", "2: 1"));
}

TEST_F(NamedCountFiles, TotalsAreLeftOutOnlyIfTheyAreSums) {
  EXPECT_THAT(read("doc,fox,jay,owl,Total\nx,2,0,1,3\ny,0,1,0,1\nTotal,2,1,1,4\n"),
              ElementsAre("x: fox fox owl", "y: jay"));
  EXPECT_THAT(read("doc,fox,jay,total\nx,1,0,1\ny,0,1,0\ntotal,1,1,0\n"),
              ElementsAre("x: fox total", "y: jay", "total: fox jay"));
}

TEST_F(NamedCountFiles, AHeaderMayBeLongerThanTheSample) {
  const int words = 30'000;
  EXPECT_THAT(read(repeated("doc", ",word#", words) + repeated("\nx", ",0", words - 1) + ",1\n"),
              ElementsAre("x: word29999"));
}

TEST_F(NamedCountFiles, LongTablesInAnyOrder) {
  for (const char* table :
       {"document,term,n\nx,fox,1\ny,jay,1\nx,owl,1\nx,fox,1\n",
        "Count\tWord\tDoc.ID\n2.0\tfox\tx\n1\tjay\ty\n1\towl\tx\n",
        "\"\",\"book\",\"word\",\"n\",\"tf_idf\"\n1,x,fox,2,.1\n2,y,jay,1,.2\n3,x,owl,1,0\n",
        "x,fox,1\ny,jay,1\nx,owl,1\nx,fox,1\n", "speech,word\nx,fox\ny,jay\nx,owl\nx,fox\n"}) {
    EXPECT_THAT(read(table), ElementsAre("x: fox fox owl", "y: jay")) << table;
  }
  EXPECT_THAT(read("book,chapter,word,n\nEmma,1,fox,1\nEmma,2,jay,1\nEmma,1,owl,1\n"),
              ElementsAre("Emma_1: fox owl", "Emma_2: jay"));
}

TEST_F(NamedCountFiles, FilesAndModelsMatchWordsByName) {
  source.paths = {write("a.csv", "doc,fox,jay,owl\nx,1,0,0\n"),
                  write("b.csv", "doc,elk,owl,fox\ny,1,1,2\n")};
  EXPECT_THAT(documents(), ElementsAre("x: fox", "y: fox fox owl elk"));
  EXPECT_THAT(spelt(load_with_vocabulary(source, {}, {"owl", "bee", "fox"}, 1)),
              ElementsAre("x: fox", "y: fox fox owl"));
  source.paths = {write("a.csv", "doc,term,n\nx,fox,1\ny,jay,1\n"),
                  write("b.csv", "doc,term,n\nz,jay,1\nx,owl,1\n")};
  EXPECT_THAT(documents(), ElementsAre("x: fox owl", "y: jay", "z: jay"));
}

TEST_F(NamedCountFiles, OtherColumnsAreMetadata) {
  source.keep_notes = true;
  for (const std::string& table :
       {repeated("doc", ",w#", 10) + repeated(",kind\nx", ",1", 10) +
            repeated(",tale\ny", ",0", 10) + ",song\n",
        std::string("doc,kind,term,n,rank\nx,tale,a,1,1\ny,song,a,1,1\nx,tale,b,1,2\n")}) {
    source.paths = {write("a.csv", table)};
    EXPECT_THAT(load(source, {}, {}, 1).notes.columns,
                ElementsAre(Column{"kind", {"tale", "song"}}));
  }
}

TEST_F(NamedCountFiles, WhatIsNoCountIsRefused) {
  EXPECT_THAT(refusal(",a,b,c\nx,0,1,0\ny,0.37,0,0\n"), mentions("a.csv:3:", "'a'", "tf-idf"));
  EXPECT_THAT(refusal("doc,term,n\nx,a,1\nx,b,-1\n"), mentions("a.csv:3:", "'-1'", "raw counts"));
  EXPECT_THAT(refusal("doc,term,tf_idf\nx,a,0.5\n"), mentions("a.csv:2:", "tf-idf"));
  EXPECT_THAT(refusal("doc,term,n\nx,a,\"1,000\"\n"), mentions("a.csv:2:", "whole number"));
  EXPECT_THAT(refusal("doc,term,n\nx,a,1\nx,,1\n"), mentions("a.csv:3:", "word is missing"));
  EXPECT_THAT(refusal(",a,b,c\nx,0,1,0\ny,1,0,0\nz,0"), mentions("a.csv:4:", "2 fields"));
  source.id_field = "name";
  EXPECT_THAT(refusal(",a,b,c\nx,0,1,0\n"), mentions("a.csv:1:", "corpus.id_field"));
}

TEST_F(NamedCountFiles, TablesOfTextAreNotCounts) {
  const std::string flags = repeated("", ",0", 29) + ",1";
  const std::string header = repeated("", ",c#", 30) + "\n";
  const std::vector<std::string> tables = {
      repeated("post" + header, "owl # hunts at night" + flags + "\n", 12),
      repeated("post" + header, "猫头鹰在夜里捕食#" + flags + "\n", 12),
      repeated("text" + header, "owl#" + flags + "\n", 12),
      repeated("id,why" + header, "#," + flags + "\n", 12),
      repeated("id,why" + header + "99,too dear" + flags + "\n", "#," + flags + "\n", 12),
      repeated("document,term,count\n", "owl # hunts voles at night,owl,1\n", 12),
      repeated("id,word,n,sentence\n", "#,owl,1,owls hunt\n", 12),
      repeated("id,age,score,income\n", "#,3#,4,100#\n", 12)};
  for (const std::string& table : tables) EXPECT_EQ(detected(table), Format::kCsv) << table;
  const std::string books = repeated("doc_id" + header, "The Book of #" + flags + "\n", 12);
  EXPECT_EQ(detected(books), Format::kWide);
  source.text_fields = {"doc_id"};
  EXPECT_EQ(detected(books), Format::kCsv);
}

TEST_F(NamedCountFiles, TenXFoldersHaveCellsAsDocuments) {
  write_cells("v2/", "genes.tsv", "E1\tTBCE\nE2\tTBCE\nE3\tTBCE-1\n");
  write("v2/clusters.csv", "barcode,cluster\nAA-1,1\n");
  for (const char* path : {"v2", "v2/matrix.mtx"}) {
    source.paths = {folder() / path};
    EXPECT_THAT(documents(), ElementsAre("AA-1: TBCE TBCE TBCE-1", "CC-1: TBCE", "GG-1: TBCE-2"));
  }
  const std::string_view features =
      "E1\tCD4\tGene Expression\nE2\tLYZ\tGene Expression\nA1\tCD4\tAntibody Capture\n";
  write_cells("outs/raw_feature_bc_matrix/", "features.tsv", features);
  write_cells("outs/filtered_feature_bc_matrix/", "features.tsv", features);
  source.paths = {folder() / "outs"};
  EXPECT_THAT(documents(), ElementsAre("AA-1: CD4 CD4", "CC-1: CD4", "GG-1: LYZ"));
}

TEST_F(NamedCountFiles, TenXSamplesAreToldApart) {
  write_cells("geo/GSM1_", "genes.tsv", "E1\ta\nE2\tb\nE3\tc\n");
  write_cells("geo/GSM2.", "genes.tsv", "E3\tc\nE2\tb\nE4\td\n");
  source.paths = {folder() / "geo"};
  EXPECT_THAT(documents(), ElementsAre("GSM1_AA-1: a a c", "GSM1_CC-1: a", "GSM1_GG-1: b",
                                       "GSM2_AA-1: c c d", "GSM2_CC-1: c", "GSM2_GG-1: b"));
  write("geo/GSM2.barcodes.tsv", "AA-1\n");
  EXPECT_THAT(testing::refusal([&] { documents(); }), mentions("GSM2.matrix.mtx:3:", "1 barcodes"));
  std::filesystem::remove(folder() / "geo/GSM1_barcodes.tsv");
  EXPECT_THAT(testing::refusal([&] { documents(); }), mentions("GSM1_matrix.mtx", "barcodes.tsv"));
}

}  // namespace
}  // namespace ldatrain::corpus
