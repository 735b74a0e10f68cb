#include "corpus/load.hpp"

#include <random>

#include "corpus/text/word_lists.hpp"
#include "corpus/vocabulary/word_finder.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using testing::mentions;
using testing::refusal;

class Load : public testing::WithFiles {
 protected:
  static Source source_of(std::string_view text) {
    Source source;
    source.paths = {write("a.txt", text)};
    return source;
  }
};

TEST_F(Load, PrunesByDocumentFrequencyAndOrdersByCount) {
  const Source source = source_of("all half rare rare\nall half most\nall most most\nall most");
  EXPECT_THAT(load(source, {}, {2, 0.75}, 1).corpus.vocabulary, ElementsAre("most", "half"));
  EXPECT_THAT(load(source, {}, {}, 1).corpus.vocabulary,
              ElementsAre("all", "most", "half", "rare"));
}

TEST_F(Load, StopWordsMatchInAnyCase) {
  WordRules rules;
  rules.lowercase = false;
  rules.stopwords = read_stopwords(write("stop", "# mine\nTHE, Über\r\nisn\u2019t # fox\n"));
  EXPECT_THAT(load(source_of("The Fox isn't über the fox"), rules, {}, 1).corpus.vocabulary,
              ElementsAre("Fox", "fox"));
}

TEST_F(Load, AnEmptyResultSaysWhy) {
  WordRules rules;
  rules.stopwords = english_stopwords();
  const auto why = [&](std::string_view text, const Pruning& pruning = {}) {
    return refusal([&] { load(source_of(text), rules, pruning, 2); });
  };
  EXPECT_THAT(why(""), mentions("a.txt", "no documents"));
  EXPECT_THAT(why("\n...\n"), mentions("no words"));
  EXPECT_THAT(why("the of 12"), mentions("vocabulary is empty", "preprocess.stopwords"));
  EXPECT_THAT(why("red fox", {2, 1.0}), mentions("2 words are too rare", "preprocess.min_df"));
}

TEST_F(Load, ThreadsAndBatchEdgesDoNotChangeTheCorpus) {
  for (const std::size_t documents : {8191, 8192, 8193, 40000}) {
    std::mt19937 random(1);
    std::string text;
    std::vector<std::string> expected;
    std::vector<std::uint64_t> offsets = {0};
    for (std::size_t d = 0; d < documents; ++d) {
      for (auto left = d == 5000 ? 100000 : random() % 8; left > 0; --left) {
        expected.push_back(std::string(1 + (random() % 12), 'w') + std::to_string(random() % 999));
        text += expected.back() + " ";
      }
      text += '\n';
      offsets.push_back(expected.size());
    }
    const Corpus corpus = load(source_of(text), {}, {1, 1.0}, 1).corpus;
    std::vector<std::string> words;
    words.reserve(corpus.tokens());
    for (const WordId word : corpus.words) words.push_back(corpus.vocabulary[word]);
    EXPECT_TRUE(words == expected);
    EXPECT_TRUE(corpus.offsets == offsets);
    EXPECT_TRUE(load(source_of(text), {}, {1, 1.0}, 7).corpus == corpus);
  }
}

TEST_F(Load, AGivenVocabularyDropsOtherWords) {
  const Corpus corpus =
      load_with_vocabulary(source_of("fox owl red\nowl\nred"), {}, {"red", "fox"}, 2);
  EXPECT_THAT(corpus.words, ElementsAre(1, 0, 0));
  EXPECT_THAT(corpus.offsets, ElementsAre(0, 2, 2, 3));
}

TEST_F(Load, AGivenVocabularyOutranksStopWords) {
  WordRules rules;
  rules.stopwords = {"red", "the"};
  EXPECT_THAT(load_with_vocabulary(source_of("the red"), rules, {"red"}, 1).words, ElementsAre(0));
  EXPECT_THAT(refusal([&] { load_with_vocabulary(source_of(""), rules, {"red"}, 1); }),
              mentions("no documents"));
}

TEST_F(Load, NotesHoldExcerptsAndLabels) {
  Source source;
  std::string accents = "a";
  for (int i = 0; i < 200; ++i) accents += "é";
  const std::string filler(150, 'x');
  source.paths = {
      write("a.csv", "id,year,text,long\n1,1990,\" Red\n fox\"," + filler + "\n2,," + accents +
                         "," + filler + "\n"),
      write("b.jsonl", R"({"id": 3, "text": "jay", "year": 1992, "by": "Al", "tags": []})"),
      write("in/letters/c.txt", "owl").parent_path().parent_path()};
  EXPECT_EQ(load(source, {}, {}, 2).notes, Notes());
  source.keep_notes = true;
  const Notes expected = {{"Red fox", accents.substr(0, 299), "jay", "owl"},
                          {{"year", {"1990", "", "1992", ""}},
                           {"long", {filler, filler, "", ""}},
                           {"by", {"", "", "Al", ""}},
                           {"folder", {"", "", "", "letters"}}}};
  EXPECT_EQ(load(source, {}, {}, 2).notes, expected);
  Notes notes;
  load_with_vocabulary(source, {}, {"fox"}, 1, &notes);
  EXPECT_EQ(notes, expected);
}

TEST_F(Load, TextsInMemoryAreReadAsJsonLinesAre) {
  const std::vector<std::string> texts = {"Red fox\nruns", "", "Café fox"};
  Source source;
  source.keep_notes = true;
  source.paths = {write("a.jsonl", R"({"text": "Red fox\nruns"}
{"text": ""}
{"text": "Caf\u00e9 fox"})")};
  const TrainingCorpus expected = load(source, {}, {}, 1);
  source.paths = {};
  source.texts = &texts;
  EXPECT_EQ(load(source, {}, {}, 2).corpus, expected.corpus);
  EXPECT_EQ(load(source, {}, {}, 2).notes, expected.notes);
  EXPECT_EQ(load_with_vocabulary(source, {}, expected.corpus.vocabulary, 1), expected.corpus);
  const std::vector<std::string> bad = {"red", "\xff"};
  source.texts = &bad;
  EXPECT_THAT(refusal([&] { load(source, {}, {}, 1); }), mentions("text number 2", "UTF-8"));
}

TEST_F(Load, StopWordsFollowTheLanguages) {
  WordRules rules;
  rules.detect_stopwords = true;
  const auto kept = [&](const std::string& text) {
    return load(source_of(text), rules, {}, 1).corpus.vocabulary;
  };
  const std::string english = "The war of the man is in die\n";
  const std::string german = "Der Hund ist nicht mit dem Ball\n";
  EXPECT_THAT(kept(english), ElementsAre("die", "man", "war"));
  EXPECT_THAT(kept(german), ElementsAre("ball", "hund"));
  EXPECT_THAT(kept(english + german), ElementsAre("ball", "hund"));
  EXPECT_THAT(kept("L’homme et la femme sont dans l'eau"), ElementsAre("eau", "femme", "homme"));
  EXPECT_THAT(kept("Он не был в городе, и мы тоже"), ElementsAre("городе"));
  EXPECT_THAT(kept("我们在北京的大学"), ElementsAre("北京", "大学"));
  EXPECT_THAT(kept("die war\nfox"), ElementsAre("die", "fox", "war"));
  std::string mostly_english;
  for (int i = 0; i < 20; ++i) mostly_english += english;
  EXPECT_THAT(kept(mostly_english + german), ::testing::IsSupersetOf({"war", "nicht"}));
}

TEST_F(Load, AStemShowsAsItsCommonestSpelling) {
  WordRules rules;
  rules.stem = "auto";
  const Source source = source_of("cities city cities running\nrun runs running\ncity");
  const TrainingCorpus loaded = load(source, rules, {2, 1.0}, 1);
  EXPECT_EQ(loaded.rules.stem, "en");
  EXPECT_THAT(loaded.corpus.vocabulary, ElementsAre("cities", "running"));
  EXPECT_THAT(loaded.corpus.words, ElementsAre(0, 0, 0, 1, 1, 1, 1, 0));
  EXPECT_EQ(load_with_vocabulary(source, loaded.rules, loaded.corpus.vocabulary, 1), loaded.corpus);
  // Three spellings in two documents are not three documents.
  EXPECT_THAT(refusal([&] { load(source, rules, {3, 1.0}, 1); }), mentions("too rare"));
}

TEST_F(Load, PhrasesAreAdjacentWordsThatBelongTogether) {
  WordRules rules;
  rules.stopwords = {"of"};
  rules.stem = "en";
  rules.find_phrases = true;
  std::string text = "state united\nunited state\n";
  for (int i = 0; i < 6; ++i) text += "United States, bank of england. salt; pepper\n";
  const TrainingCorpus loaded = load(source_of(text), rules, {}, 2);
  const std::vector<std::string>& vocabulary = loaded.corpus.vocabulary;
  EXPECT_THAT(loaded.rules.phrases, ElementsAre("unit state"));
  EXPECT_THAT(vocabulary,
              ElementsAre("united_states", "bank", "england", "pepper", "salt", "state", "united"));
  EXPECT_THAT(
      load_with_vocabulary(source_of("unite state united, states"), loaded.rules, vocabulary, 1)
          .words,
      ElementsAre(0, 6, 5));
  const std::vector<std::string> typed = {"United State", "united_states", "Banking", "red fox"};
  EXPECT_THAT(find_words(typed, loaded.rules, vocabulary), ElementsAre(0, 0, 1, std::nullopt));
}

TEST_F(Load, StrippingLeavesOnlyTheProse) {
  WordRules rules;
  rules.strip = true;
  const Source source = source_of(
      "<p class=\"big\">Caf&eacute;&nbsp;&#x66;ox</p><!-- <b> note --> &lt;em&gt;red "
      "<SCRIPT>var hidden</SCRIPT>(https://example.org/path?query) al.bo@example.org, "
      "www.example.org/köln one < two AT&T");
  EXPECT_THAT(load(source, rules, {}, 1).corpus.vocabulary,
              ElementsAre("at", "café", "fox", "one", "red", "two"));
}

TEST(Printable, EscapesWhatATerminalWouldObey) {
  EXPECT_EQ(printable("é\x1b[2J\t\xff\u009b"), "é\\x1b[2J\\x09\\xff\\xc2\\x9b");
}

}  // namespace
}  // namespace ldatrain::corpus
