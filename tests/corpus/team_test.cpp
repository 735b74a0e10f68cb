#include <random>

#include "corpus/load.hpp"
#include "tests/support/files.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::corpus {
namespace {

class SharedLoad : public testing::WithFiles {
 protected:
  std::vector<TrainingCorpus> load_shares(std::size_t members) const {
    std::vector<TrainingCorpus> shares(members);
    testing::ThreadTeam::run(members, [&](const Team& team) {
      Source own = source;
      own.team = &team;
      TrainingCorpus& share = shares[team.rank()];
      share = load(own, rules, {}, 1 + static_cast<int>(team.rank() % 2));
      EXPECT_EQ(share.corpus.team, &team);
      EXPECT_TRUE(load_with_vocabulary(own, share.rules, share.corpus.vocabulary, 1) ==
                  share.corpus);
    });
    return shares;
  }

  /// The shares, end to end, are what one process loads, and none is over `slack` times its due.
  void expect_as_alone(double slack) const {
    const TrainingCorpus alone = load(source, rules, {}, 1);
    for (const std::size_t members : {2, 3, 5}) {
      TrainingCorpus joined;
      joined.corpus.vocabulary = alone.corpus.vocabulary;
      for (const TrainingCorpus& share : load_shares(members)) {
        EXPECT_EQ(share.corpus.vocabulary, alone.corpus.vocabulary);
        EXPECT_TRUE(share.rules == alone.rules);
        EXPECT_TRUE(share.fields == alone.fields);
        EXPECT_EQ(share.pruning.min_df, alone.pruning.min_df);
        EXPECT_EQ(share.corpus.first_document, joined.corpus.documents());
        EXPECT_LE(static_cast<double>(share.corpus.tokens() * members),
                  slack * static_cast<double>(alone.corpus.tokens()));
        append(share, joined);
      }
      EXPECT_TRUE(joined.corpus == alone.corpus) << members;
      EXPECT_TRUE(joined.notes == alone.notes) << members;
    }
  }

  Source source;
  WordRules rules;

 private:
  static void append(const TrainingCorpus& share, TrainingCorpus& all) {
    const auto extend = [](auto& to, const auto& from) {
      to.insert(to.end(), from.begin(), from.end());
    };
    for (std::size_t d = 0; d < share.corpus.documents(); ++d) {
      extend(all.corpus.words, share.corpus.document(d));
      all.corpus.offsets.push_back(all.corpus.tokens());
    }
    extend(all.corpus.ids, share.corpus.ids);
    extend(all.notes.excerpts, share.notes.excerpts);
    all.notes.columns.resize(share.notes.columns.size());
    for (std::size_t c = 0; c < share.notes.columns.size(); ++c) {
      all.notes.columns[c].name = share.notes.columns[c].name;
      extend(all.notes.columns[c].values, share.notes.columns[c].values);
    }
  }
};

TEST_F(SharedLoad, RawTextIsAsOneProcessReadsIt) {
  std::mt19937 random(1);
  const auto document = [&] {
    constexpr std::array<const char*, 4> kEndings = {"", "e", "en", "es"};
    std::string text = "der und nicht ";
    for (auto left = random() % 12; left > 0; --left) {
      text += "hund" + std::to_string(random() % (1 + (random() % 600))) + "and" +
              kEndings[random() % 4] + " ";
      if (random() % 30 == 0) text += random() % 2 == 0 ? "rotes kreuz " : "roten kreuzes ";
    }
    return text;
  };
  std::string lines;
  std::string table = "year,text\n";
  for (int d = 0; d < 900; ++d) lines += (d % 50 == 0 ? "" : document()) + "\n";
  for (int d = 0; d < 200; ++d) table += std::to_string(1800 + d) + "," + document() + "\n";
  source.paths = {write("a.txt", lines), write("empty.txt", ""), write("b.csv", table),
                  write("in/c.txt", document()).parent_path()};
  source.keep_notes = true;
  rules.detect_stopwords = true;
  EXPECT_THAT(load(source, rules, {}, 1).fields.text, ::testing::ElementsAre("text"));
  expect_as_alone(1.2);
  rules.stem = "auto";
  rules.find_phrases = true;
  EXPECT_THAT(load(source, rules, {}, 1).rules.phrases, ::testing::Contains("rot kreuz"));
  expect_as_alone(1.2);
}

TEST_F(SharedLoad, CountsAreAsOneProcessReadsThem) {
  std::mt19937 random(2);
  std::string uci = "140000\n50\n3000\n";
  std::string ldac;
  for (int i = 0; i < 3000; ++i) {
    const std::string word = std::to_string(1 + (random() % 50));
    uci += std::to_string(1 + (random() % 140000)) + " " + word + " 3\n";
    ldac += "1 " + word + ":" + std::to_string(i < 300 ? 200 : 20) + "\n";
  }
  source.paths = {write("a.uci", uci)};
  expect_as_alone(1.2);
  source.paths = {write("a.ldac", ldac), write("b.ldac", "1 70:1\n0\n")};
  expect_as_alone(1.1);
}

TEST_F(SharedLoad, MembersMayHaveNoDocuments) {
  source.paths = {write("a.txt", "red fox\nred\n")};
  expect_as_alone(5);
  source.paths = {write("a.ldac", "1 0:2\n")};
  expect_as_alone(5);
}

TEST_F(SharedLoad, FaultsEndTheWholeTeam) {
  const auto why = [&] { return testing::refusal([&] { load_shares(3); }); };
  source.paths = {"-"};
  EXPECT_THAT(why(), testing::mentions("standard input", "save the corpus to a file"));
  source.paths = {write("a.txt", "red"), write("b.jsonl", "{\"text\": \"fox\"}\n{")};
  EXPECT_THAT(why(), testing::mentions("b.jsonl:2:"));
}

}  // namespace
}  // namespace ldatrain::corpus
