#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <iterator>
#include <random>
#include <sstream>

#include "corpus/load.hpp"
#include "corpus/sources/passage_cuts.hpp"
#include "tests/support/files.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::corpus {
namespace {

int words_between_spaces(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return static_cast<int>(std::distance(std::istream_iterator<std::string>(stream), {}));
}

std::string said_often(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

/// Sentences of 4 to 11 words, wrapped at 70 columns, in paragraphs of five.
std::string wrapped_book(int sentences, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::string text;
  std::size_t line = 0;
  for (int s = 1; s <= sentences; ++s) {
    const auto words = 4 + (random() % 8);
    for (unsigned w = 0; w < words; ++w) {
      const std::string word =
          fmt::format("{}ord{}{}", w == 0 ? 'W' : 'w', random() % 300, w + 1 == words ? "." : "");
      if (text.size() - line + word.size() >= 70) line = (text += '\n').size();
      (text += text.size() > line ? " " : "") += word;
    }
    if (s % 5 == 0) line = (text += "\n\n").size();
  }
  return text;
}

TEST(CutProse, IsEvenAndLosesNothing) {
  for (const int words : {0, 1, 149, 150, 1001, 1049}) {
    const std::string text = said_often("ab ", words);
    const std::vector<std::string_view> passages = cut_prose(text, 100);
    ASSERT_EQ(passages.size(), std::max(1L, std::lround(words / 100.0)));
    EXPECT_EQ(fmt::format("{}", fmt::join(passages, "")), text);
    for (const std::string_view passage : passages)
      EXPECT_NEAR(words_between_spaces(passage), 1.0 * words / static_cast<double>(passages.size()),
                  1);
  }
}

TEST(CutProse, PrefersParagraphsAndThenSentences) {
  const std::string book = wrapped_book(400);
  for (const std::string_view passage : cut_prose(book, 300)) {
    EXPECT_TRUE(passage.ends_with(".\n\n"));
    EXPECT_NEAR(words_between_spaces(passage), 300, 65);
  }
  const std::string flat = said_often("“We met Dr. Watson at home, and left.” ", 100);
  for (const std::string_view passage : cut_prose(flat, 37))
    EXPECT_TRUE(passage.starts_with("“We"));
}

TEST(CutProse, KeepsWordsWhole) {
  EXPECT_THAT(cut_prose("COVID-19 isn't (C++) -- irri-\n gation 3.5", 1),
              ::testing::ElementsAre("COVID-19 ", "isn't ", "(C++) -- ", "irri-\n gation ", "3.5"));
}

TEST(CutProse, CountsWordsInScriptsWithoutSpaces) {
  // Beijing, university, student, study, history.
  const std::string sentence = "北京大学学生研究历史";
  const std::string stopped = said_often("「" + sentence + "。」", 100);
  const std::vector<std::string_view> passages = cut_prose(stopped, 48);
  EXPECT_EQ(passages.size(), 10);
  for (const std::string_view passage : passages) EXPECT_TRUE(passage.starts_with("「"));
  const std::string run = said_often("研究历史", 1000);
  EXPECT_THAT(cut_prose(run, 1), ::testing::Each(::testing::AnyOf("研究", "历史")));
  EXPECT_THAT(cut_prose("ฉันกินข้าว", 1), ::testing::ElementsAre("ฉัน", "กิน", "ข้าว"));
  EXPECT_EQ(cut_prose(stopped, 1, TokenizerKind::kWhitespace).size(), 1);
}

class Passages : public testing::WithFiles {
 protected:
  TrainingCorpus load_in(std::uint32_t words, const Team& team = Team::alone()) const {
    Source own = source;
    own.split = words;
    own.team = &team;
    own.keep_notes = true;
    return load(own, rules, {1, 1.0}, 2);
  }

  Source source;
  WordRules rules;
};

TEST_F(Passages, KeepTheColumnsAndKnowTheSource) {
  source.paths = {
      write("a.csv", "id,year,text\nx,1990,red fox old owl\ny,1991,\nz,1992,big elk\n")};
  TrainingCorpus loaded = load_in(2);
  EXPECT_THAT(loaded.corpus.ids, ::testing::ElementsAre("x#1", "x#2", "y#1", "z#1"));
  EXPECT_EQ(loaded.corpus.sources, (Sources{{"x", "y", "z"}, {0, 2, 3, 4}}));
  EXPECT_EQ(
      loaded.notes,
      (Notes{{"red fox", "old owl", "", "big elk"},
             {{"year", {"1990", "1990", "1991", "1992"}}, {"source_id", {"x", "x", "y", "z"}}}}));
  rename_documents(loaded.corpus, {"a", "b", "c"});
  EXPECT_THAT(loaded.corpus.ids, ::testing::ElementsAre("a#1", "a#2", "b#1", "c#1"));
}

TEST_F(Passages, HaveTheTokensOfTheWholeTexts) {
  const std::vector<std::string> texts = {
      said_often("<p class=\"very big\">red <!-- a long note --> fox</p>", 20),
      said_often("the irri-\ngation of 北京大学学生 fields ", 20), wrapped_book(20),
      "[" + said_often("'new york', 'e-mail', 'a.b.c', ", 9) + "'end']"};
  source.texts = &texts;
  const Corpus whole = load_in(0).corpus;
  for (const std::uint32_t words : {1, 3, 7}) {
    const Corpus cut = load_in(words).corpus;
    EXPECT_EQ(cut.vocabulary, whole.vocabulary);
    EXPECT_EQ(cut.words, whole.words);
    for (std::size_t s = 0; s <= texts.size(); ++s)
      EXPECT_EQ(cut.offsets[cut.sources.offsets[s]], whole.offsets[s]);
  }
}

TEST_F(Passages, OfATeamAreThoseOfOneProcess) {
  for (int b = 0; b < 3; ++b)
    source.paths = {
        write(fmt::format("in/{}.txt", b), wrapped_book(20 + (30 * b), b)).parent_path()};
  const Corpus alone = load_in(50).corpus;
  std::vector<Corpus> shards(4);
  testing::ThreadTeam::run(
      shards.size(), [&](const Team& team) { shards[team.rank()] = load_in(50, team).corpus; });
  Corpus joined;
  joined.vocabulary = shards.back().vocabulary;
  for (const Corpus& shard : shards) {
    for (std::size_t s = 0; s < shard.sources.ids.size(); ++s) {
      joined.sources.ids.push_back(shard.sources.ids[s]);
      joined.sources.offsets.push_back(shard.first_document + shard.sources.offsets[s + 1]);
    }
    for (std::size_t d = 0; d < shard.documents(); ++d) {
      joined.ids.push_back(shard.ids[d]);
      std::ranges::copy(shard.document(d), std::back_inserter(joined.words));
      joined.offsets.push_back(joined.tokens());
    }
  }
  EXPECT_TRUE(joined == alone);
}

TEST_F(Passages, ComeFromATableInMemory) {
  const std::vector<Column> table = {{"year", {"1990", "1991"}},
                                     {"text", {"red fox old owl", "big elk"}}};
  source.table = &table;
  const TrainingCorpus loaded = load_in(2);
  EXPECT_THAT(loaded.corpus.ids, ::testing::ElementsAre("1#1", "1#2", "2#1"));
  EXPECT_EQ(loaded.notes.columns.at(0), (Column{"year", {"1990", "1990", "1991"}}));
}

TEST_F(Passages, ComeFromABookThatIsNamedAsAFile) {
  source.paths = {write("book.txt", wrapped_book(200))};
  EXPECT_THAT(load_in(100).corpus.sources.ids, ::testing::ElementsAre("book.txt"));
  source.paths = {write("lines.txt", said_often(said_often("red fox ", 100) + "\n", 30))};
  EXPECT_EQ(load_in(100).corpus.sources.ids.size(), 30);
}

TEST_F(Passages, AreRefusedForCounts) {
  source.paths = {write("a.ldac", "1 0:2\n")};
  EXPECT_THAT(testing::refusal([&] { load_in(5); }),
              testing::mentions("a.ldac", "corpus.split", "word counts"));
}

}  // namespace
}  // namespace ldatrain::corpus
