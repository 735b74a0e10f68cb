#include "corpus/text/rule_detection.hpp"

#include "corpus/load.hpp"
#include "corpus/text/word_lists.hpp"
#include "tests/support/files.hpp"
#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;

class LoadedWords : public testing::WithFiles {
 protected:
  static Source source_with(const std::vector<std::string>& texts) {
    Source source;
    source.texts = &texts;
    return source;
  }
};

TEST_F(LoadedWords, NewTextIsFoldedAsTheTrainingTextWas) {
  const std::vector<std::string> texts = {"KIRMIZI kırmızı İnci"};
  const TrainingCorpus loaded = load(source_with(texts), {}, {}, 1);
  EXPECT_THAT(loaded.corpus.vocabulary, ElementsAre("kırmızı", "inci"));
  const std::vector<std::string> later = {"KIRMIZI"};
  EXPECT_THAT(
      load_with_vocabulary(source_with(later), loaded.rules, loaded.corpus.vocabulary, 1).words,
      ElementsAre(0));
}

TEST_F(LoadedWords, TheFirstRulesComeBackAsTheyWereGiven) {
  const std::vector<std::string> texts = {"<p>KIRMIZI kırmızı GPT-4</p>"};
  const TrainingCorpus loaded = load(source_with(texts), testing::first_rules(), {}, 1);
  EXPECT_THAT(loaded.corpus.vocabulary, ElementsAre("gpt", "kirmizi", "kırmızı"));
  EXPECT_TRUE(loaded.rules == testing::first_rules());
}

TEST_F(LoadedWords, TheLanguageOfPagesIsReadPastTheirHeads) {
  const std::vector<std::string> texts(300, "<html><style>" + std::string(2000, 'x') +
                                                "</style><p>Der Hund und die Katze sind nicht da");
  WordRules rules;
  rules.detect_stopwords = true;
  EXPECT_THAT(load(source_with(texts), rules, {1, 1.0}, 1).corpus.vocabulary,
              ElementsAre("hund", "katze"));
}

TEST_F(LoadedWords, AStopWordWithAnApostropheLeavesNothing) {
  const std::vector<std::string> texts = {"It’s it's cold"};
  WordRules rules;
  rules.stopwords = {"it's"};
  EXPECT_THAT(load(source_with(texts), rules, {}, 1).corpus.vocabulary, ElementsAre("cold"));
}

TEST_F(LoadedWords, AStopFileMayNameCSharp) {
  const auto path = write("stop.txt", "c#, f# # languages\njava#comment\n");
  EXPECT_THAT(read_stopwords(path), ElementsAre("c#", "f#", "java"));
  EXPECT_THAT(read_stopwords(path, kFirstRules), ElementsAre("c", "java"));
}

TEST_F(LoadedWords, LongTextsKeepTheWordsThatTheyAllHave) {
  std::string text;
  while (text.size() < 12000) text += "ebb flow ";
  const std::vector<std::string> books(50, text);
  const TrainingCorpus loaded = load(source_with(books), {}, {}, 1);
  EXPECT_THAT(loaded.corpus.vocabulary, ElementsAre("ebb", "flow"));
  EXPECT_EQ(loaded.pruning.max_df, 1);
  const std::vector<std::string> notes(50, "ebb flow");
  EXPECT_THROW(load(source_with(notes), {}, {}, 1), InputError);
}

}  // namespace
}  // namespace ldatrain::corpus
