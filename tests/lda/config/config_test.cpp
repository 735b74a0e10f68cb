#include "lda/config/config.hpp"

#include "lda/config/inputs.hpp"
#include "lda/config/keys.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::lda {
namespace {

using ::testing::ElementsAre;
using testing::mentions;

class ConfigFile : public testing::WithFiles {
 protected:
  static Config read(std::string_view text) {
    Config config;
    apply_file(config, write("conf/a.yaml", text));
    return config;
  }
  static std::string refusal(std::string_view text) {
    return testing::refusal([&] { read(text); });
  }
};

TEST_F(ConfigFile, PathsAreRelativeToTheFileButNotOnTheCommandLine) {
  Config config = read("corpus:\n  path: [a.txt, /b.txt]\nmodel: {topics: 7}\ntrain:\n");
  EXPECT_THAT(config.source.paths, ElementsAre(folder() / "conf/a.txt", "/b.txt"));
  EXPECT_EQ(config.train.topics, 7);
  apply_assignment(config, "corpus.path=c: #1, d.txt");
  EXPECT_THAT(config.source.paths, ElementsAre("c: #1, d.txt"));
  apply_assignment(config, "corpus.text_field=[title, 3]");
  EXPECT_THAT(config.source.text_fields, ElementsAre("title", "3"));
}

TEST_F(ConfigFile, AnUnknownKeyNamesTheNearest) {
  EXPECT_THAT(refusal("\nmodel: {topcs: 50}"),
              mentions("a.yaml:2:", "'model.topcs'", "'model.topics'?"));
  EXPECT_THAT(refusal("modle:\n  beta: 1"), mentions("a.yaml:2:", "'model.beta'?"));
  EXPECT_THAT(refusal("model:\n  iterations: 1"), mentions("'train.iterations'?"));
  EXPECT_THAT(refusal("seed: 1"), mentions("'train.seed'?"));
}

TEST_F(ConfigFile, ABadValueSaysWhatIsAllowed) {
  for (const char* value : {"0", "65536", "-1", "2.5", "many", "", "[1, 0]"}) {
    EXPECT_THAT(refusal(std::string("model:\n  topics: ") + value),
                mentions("a.yaml:2:", "model.topics", "from 1 to 65535"));
  }
  EXPECT_THAT(refusal("model: {alpha: nan}"), mentions("model.alpha is 'nan'"));
  EXPECT_THAT(refusal("preprocess: {max_df: 50}"), mentions("preprocess.max_df", "to 1"));
  EXPECT_THAT(refusal("preprocess: {stopwords: xx}"),
              mentions("auto, a language (en ", "existing file"));
  EXPECT_THAT(refusal("train: {sampler: fast}"), mentions("one of alias, exact"));
}

TEST_F(ConfigFile, BrokenYamlNamesTheLine) {
  EXPECT_THAT(refusal("model:\n\ttopics: 5"), mentions("a.yaml:2:", "indent with spaces"));
  EXPECT_THAT(refusal("model:\n  topics:\u00a05"), mentions("a.yaml:2:", "no-break space"));
  EXPECT_THAT(refusal("model:\n  topics:5"), mentions("a.yaml:1:", "space after the colon"));
  EXPECT_THAT(refusal("model:\n  beta: 1\n  beta: 2"), mentions("a.yaml:3:", "also set on line 2"));
  EXPECT_THAT(refusal("model:\n  beta: 1\n topics: 2"), mentions("a.yaml:3:", "not valid YAML"));
}

TEST_F(ConfigFile, TheKeysForPartsOfFilesAndForWordsReadBack) {
  Config config;
  for (const char* assignment :
       {"corpus.records=data.0.posts", "corpus.sheet=null", "corpus.split=300",
        "preprocess.rules=1", "preprocess.casing=turkish"}) {
    apply_assignment(config, assignment);
  }
  for (const std::string strip : {"false", "auto", "true"}) {
    apply_assignment(config, "preprocess.strip=" + strip);
    const Config again = read(to_yaml(config));
    EXPECT_TRUE(again.rules == config.rules) << strip;
    EXPECT_EQ(again.rules.strip, strip == "true");
    EXPECT_EQ(again.rules.detect_markup, strip != "false");
    EXPECT_EQ(again.source.records, "data.0.posts");
    EXPECT_EQ(again.source.sheet, "null");
    EXPECT_EQ(again.source.split, 300);
  }
}

TEST_F(ConfigFile, ARunsConfigThatNamesNoRulesHasTheFirst) {
  const std::string heading = std::string(kResolvedConfigHeading) + " Alpha is per topic.\n";
  EXPECT_EQ(read(heading + "model: {topics: 3}").rules.version, corpus::kFirstRules);
  EXPECT_EQ(read(heading + to_yaml({})).rules.version, corpus::kNewestRules);
  EXPECT_EQ(read("model: {topics: 3}").rules.version, corpus::kNewestRules);
}

TEST_F(ConfigFile, ADefaultThatIsNamedCountsAsGiven) {
  EXPECT_TRUE(read("model: {topics: 20}").topics_given);
  EXPECT_TRUE(read("preprocess: {rules: 2}").rules_given);
  const Config other = read("model: {beta: 1}");
  EXPECT_FALSE(other.topics_given || other.rules_given);
}

TEST_F(ConfigFile, WhatIsWrittenReadsBackTheSame) {
  Config config;
  for (const char* assignment : {"corpus.path=[/a b.txt, '/#c']", "corpus.text_field=null",
                                 "corpus.id_field=a: b", "corpus.separator=tab", "corpus.quote='",
                                 "corpus.header=no", "model.beta=0.012345678901234",
                                 "train.seed=18446744073709551615", "output.doc_topics=sparse"}) {
    apply_assignment(config, assignment);
  }
  const Config again = read(to_yaml(config));
  EXPECT_EQ(to_yaml(again), to_yaml(config));
  EXPECT_THAT(again.source.paths, ElementsAre("/a b.txt", "/#c"));
  EXPECT_EQ(again.source.separator, '\t');
  EXPECT_EQ(again.train.beta, 0.012345678901234);
  EXPECT_EQ(again.train.seed, ~std::uint64_t{0});
}

TEST_F(ConfigFile, SeedWordsComeInEveryForm) {
  const std::vector<SeedGroup> expected = {{"sport", {"goal", "team"}}, {"a: b", {"new york"}}};
  write("conf/seeds.txt", "# mine\r\nsport:goal team\r\n\r\na: b: new york,\r\n");
  for (const std::string form :
       {"{sport: [goal, team], 'a: b': [new york]}", "['sport: goal, team', 'a: b: new york,']",
        "\n  - sport: goal, team\n  - 'a: b': [new york]", "seeds.txt"}) {
    const Config config = read("model:\n  seed_words: " + form);
    EXPECT_EQ(config.seeds, expected) << form;
    EXPECT_EQ(read(to_yaml(config)).seeds, expected) << form;
  }
  Config config;
  apply_assignment(config, "model.seed_words={sport: [goal, team], 'a: b': [new york]}");
  EXPECT_EQ(config.seeds, expected);
  apply_assignment(config, "model.seed_words=[[goal]]");
  EXPECT_THAT(read(to_yaml(config)).seeds, ElementsAre(SeedGroup{"", {"goal"}}));
  for (const std::string form :
       {"absent.txt", "{sport: []}", "[sport: goal, team]", "{a: {b: c}}"}) {
    EXPECT_THAT(refusal("model:\n  seed_words: " + form),
                mentions("a.yaml:2:", "model.seed_words"));
  }
}

TEST_F(ConfigFile, LanguagesGoByCodeOrName) {
  const Config config = read("preprocess: {stopwords: [German, no, auto], stem: French}");
  EXPECT_THAT(config.stopwords, ElementsAre("de", "no", "auto"));
  EXPECT_THAT(word_rules(config).stopwords, ::testing::IsSupersetOf({"ausser", "ikke"}));
  EXPECT_TRUE(word_rules(config).detect_stopwords);
  EXPECT_EQ(config.rules.stem, "fr");
  EXPECT_EQ(read(to_yaml(read("preprocess: {stem: norwegian}"))).rules.stem, "no");
  EXPECT_EQ(read("preprocess: {stem: true}").rules.stem, "auto");
  EXPECT_THAT(refusal("preprocess: {stem: klingon}"), mentions("preprocess.stem"));
}

TEST_F(ConfigFile, ACodePageIsGuessed) {
  EXPECT_EQ(read("corpus: {id_field: num\xe9ro}").source.id_field, "numéro");
}

TEST_F(ConfigFile, EndlessYamlIsRefused) {
  EXPECT_THAT(refusal(std::string(1000, '[')), mentions("a.yaml:1:", "nested deeper"));
  EXPECT_THAT(refusal(","), mentions("a.yaml:1:", "stray comma"));
  std::string repeated = "corpus:\n  path: [&a " + std::string(100'000, 'x');
  for (int i = 0; i < 100; ++i) repeated += ", *a";
  EXPECT_THAT(refusal(repeated + "]"), mentions("a.yaml:2:", "limit"));
}

TEST(ConfigDocs, TheExamplesLoadAndTheManualHasEveryKey) {
  const std::filesystem::path root = TEST_DATA "/../..";
  for (const auto& example : std::filesystem::directory_iterator(root / "configs")) {
    Config config;
    apply_file(config, example);
    EXPECT_FALSE(config.source.paths.empty()) << example;
  }
  std::string manual;
  std::getline(std::ifstream(root / "docs/reference/config.md"), manual, '\0');
  Config config;
  for (const Key& key : keys_of(config)) {
    EXPECT_NE(manual.find("`" + std::string(key.name) + "`"), std::string::npos) << key.name;
  }
}

}  // namespace
}  // namespace ldatrain::lda
