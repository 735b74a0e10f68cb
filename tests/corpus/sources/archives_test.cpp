#include "corpus/bytes/mount.hpp"
#include "tests/support/containers.hpp"
#include "tests/support/source.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::mentions;
using testing::tar_of;
using testing::zip_of;

class Archives : public testing::WithSource {
 protected:
  /// Checks that each kind of archive gives what the folder does, and returns the documents.
  std::vector<std::string> documents_in_each_form(testing::Entries entries) {
    const std::string top = "in" + std::to_string(++folders_);
    for (const auto& [name, bytes] : entries) write(top + "/" += name, bytes);
    const TrainingCorpus expected = load_path(folder() / top);
    std::vector<std::string> documents = documents_at(folder() / top);
    for (const char* prefix : {"./", "top/"}) {
      for (auto& [name, bytes] : entries) name.insert(0, prefix);
      for (const std::string& archive :
           {zip_of(entries), tar_of(entries), testing::deflated(tar_of(entries), true)}) {
        const TrainingCorpus loaded = load_path(write("archive", archive));
        EXPECT_EQ(loaded.corpus, expected.corpus);
        EXPECT_EQ(loaded.notes, expected.notes);
        EXPECT_EQ(documents_piped(archive), documents);
      }
    }
    return documents;
  }

 private:
  int folders_ = 0;
};

TEST_F(Archives, AreReadAsTheirFoldersAre) {
  EXPECT_THAT(documents_in_each_form({{"é.txt", "owl"},
                                      {"a-b.txt", "jay"},
                                      {"a/z.txt", "red fox"},
                                      {"empty.txt", ""},
                                      {"b.txt.gz", testing::deflated("frog", true)},
                                      {"README", "about"},
                                      {"__MACOSX/a/z.txt", "junk"},
                                      {"a/.DS_Store", "junk"},
                                      {"a/b.png", "\x89PNG"},
                                      {"out/model.lda", "x"},
                                      {"out/topics.txt", "old"}}),
              ElementsAre("a/z.txt: red fox", "a-b.txt: jay", "b.txt.gz: frog",
                          "empty.txt:", "é.txt: owl"));
}

TEST_F(Archives, MayHoldTablesOrCounts) {
  const std::string table = "id,year,text\nx,1990,red fox\n";
  EXPECT_THAT(documents_in_each_form({{"a.csv", table}}), ElementsAre("x: red fox"));
  EXPECT_THAT(documents_in_each_form({{"b.csv", "id,year,text\ny,1991,jay\n"}, {"a.csv", table}}),
              ElementsAre("x: red fox", "y: jay"));
  EXPECT_THAT(documents_in_each_form({{"a.ldac", "1 1:2\n"}, {"vocab.txt", "fox\njay\n"}}),
              ElementsAre("1: jay jay"));
  EXPECT_THAT(documents_at(write("a.zip", zip_of({{"lines.txt", "fox\njay"}}))),
              ElementsAre("1: fox", "2: jay"));
}

TEST_F(Archives, ExportsAreReadAsRecordsWhateverTheirNames) {
  const auto record = [](const std::string& text) {
    return "TY  - JOUR\nAB  - " + text + "\nER  - \n";
  };
  EXPECT_THAT(documents_in_each_form({{"saved1.txt", record("red fox") + record("blue jay")},
                                      {"saved2.txt", record("grey owl")},
                                      {"query.txt", "animals"}}),
              ElementsAre("1: red fox", "2: blue jay", "3: grey owl"));
  const std::string header = "PT\tAU\tTI\tSO\tLA\tDT\tAB\tPY\tUT\n";
  EXPECT_THAT(documents_in_each_form(
                  {{"savedrecs.txt", header + "J\t\t\t\t\t\tthe red fox\t2001\tWOS:1\n"},
                   {"savedrecs(1).txt", header + "J\t\t\t\t\t\tthe blue jay\t2002\tWOS:2\n"}}),
              ElementsAre("WOS:2: the blue jay", "WOS:1: the red fox"));
}

TEST_F(Archives, NamesAreOnlyNames) {
  const std::string outside = (folder() / "escaped.txt").string();
  EXPECT_THAT(
      documents_at(write("in/a.tar", tar_of({{"../escaped.txt", "old"},
                                             {"../escaped.txt", "fox"},
                                             {outside, "jay"},
                                             {"link", "->escaped.txt"},
                                             {"leak", "->" + write("secret", "owl").string()}}))),
      ::testing::UnorderedElementsAre("escaped.txt: fox", "link: fox",
                                      outside.substr(1) + ": jay"));
  EXPECT_THAT(log.str(), HasSubstr("leak: skipped, a link"));
  EXPECT_FALSE(std::filesystem::exists(outside));
  EXPECT_FALSE(is_file(folder() / "in/a.tar/link"));
  EXPECT_THAT(
      documents_at(write("a.zip", zip_of({{"caf\x82", "fox"}, {"a\\b", "jay"}}, {.flags = 0}))),
      ElementsAre("a/b: jay", "café: fox"));
}

TEST_F(Archives, InAFolderAreReadUnlessUnpackedThere) {
  write("in/a.txt", "fox");
  write("in/backup.zip", zip_of({{"a.txt", "fox"}}));
  write("in/b/c.txt", "jay");
  write("in/b.zip", zip_of({{"c.txt", "jay"}}));
  write("in/more.zip", zip_of({{"d.tar", tar_of({{"e.txt", "owl"}})}}));
  write("in/torn.zip", "PK\3\4");
  EXPECT_THAT(documents_at(folder() / "in"),
              ElementsAre("a.txt: fox", "b/c.txt: jay", "more.zip/d.tar/e.txt: owl"));
  EXPECT_THAT(log.str(), mentions("backup.zip: skipped", "b.zip: skipped", "torn.zip"));
}

TEST_F(Archives, LimitsHold) {
  std::string nested = zip_of({{"a.txt", "fox"}});
  for (int depth = 2; depth <= 4; ++depth) nested = zip_of({{"a.zip", nested}});
  EXPECT_THAT(documents_at(write("a.zip", nested)), ElementsAre("1: fox"));
  EXPECT_THAT(refusal_of("a.zip", zip_of({{"a.zip", nested}})),
              HasSubstr("nested deeper than the limit of 4"));
  EXPECT_THAT(refusal_of("a.zip", zip_of({{"a.txt", "fox"}}, {.declared_size = 4'000'000'000})),
              mentions("a.zip", "corpus.max_expansion"));
  // Each inner archive is within the limit, but they share the outer one's.
  const std::string inner = zip_of({{"a.txt", std::string(std::size_t{1} << 20, 'a')}});
  testing::Entries many;
  for (int i = 0; i < 65; ++i) many.emplace_back(std::to_string(i) + ".zip", inner);
  EXPECT_THAT(refusal_of("a.zip", zip_of(many)),
              mentions("a.zip: it unpacks", "corpus.max_expansion"));
  source.max_expansion = 0;
  const std::vector<InputFile> files = list_inputs(source);
  ASSERT_EQ(files.size(), 65);
  for (const InputFile& file : {files.front(), files.back()}) {
    EXPECT_TRUE(extent_of_stream(*open_file(file.path)).head(1 << 21) == std::string(1 << 20, 'a'));
  }
}

TEST_F(Archives, DamageIsNamed) {
  const testing::Entries entries = {{"a.txt", "red fox"}, {"b.txt", "blue jay"}};
  std::string zip = zip_of(entries, {.compress = false});
  EXPECT_THAT(refusal_of("a.zip", zip.substr(0, 60)), mentions("a.zip", "cut short"));
  zip[zip.find("fox")] = 'b';
  EXPECT_THAT(refusal_of("a.zip", zip), mentions("a.zip", "damaged", "CRC"));
  EXPECT_THAT(refusal_of("a.zip", zip_of(entries, {.flags = 1})), mentions("a.zip", "password"));
  EXPECT_THAT(refusal_of("a.zip", zip_of({{".hidden", "fox"}})),
              HasSubstr("the archive has no files"));
  EXPECT_THAT(refusal_of("a.tar", tar_of(entries).substr(0, 1540)), mentions("a.tar", "cut short"));
  std::string packed = testing::deflated(tar_of(entries) + std::string(200'000, '\0'), true);
  packed[packed.size() - 6] ^= 1;
  EXPECT_THAT(refusal_of("a.tgz", packed), mentions("a.tgz", "gzip data is damaged"));
}

}  // namespace
}  // namespace ldatrain::corpus
