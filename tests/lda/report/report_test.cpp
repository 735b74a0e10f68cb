#include "lda/report/report.hpp"

#include <gmock/gmock.h>

#include "lda/columns/dates.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/legacy/shares_reader.hpp"
#include "lda/study/stored_study.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/files.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::lda {
namespace {

Model model_by_word(const Corpus& corpus, std::size_t topics) {
  std::vector<Topic> state;
  state.reserve(corpus.tokens());
  for (const std::size_t word : corpus.words) {
    state.push_back(static_cast<Topic>(((word * 7) + (state.size() % 2)) % topics));
  }
  return {{},
          corpus.vocabulary,
          {std::vector(topics, 0.1), 0.01},
          testing::state_of(corpus, state).word_topic,
          corpus.documents()};
}

/// The documents [begin, end) of a corpus with notes; a column may be absent from some runs.
Study study_of_run(const Corpus& all, std::size_t begin, std::size_t end,
                   const corpus::Team& team) {
  testing::Documents documents;
  corpus::Notes notes{{}, {{"date", {}}, {"score", {}}, {"author", {}}}};
  for (std::size_t d = begin; d < end; ++d) {
    documents.emplace_back(all.document(d).begin(), all.document(d).end());
    notes.excerpts.push_back("text " + std::to_string(d));
    notes.columns[0].values.push_back(std::to_string(1 + (d / 6)) + "/3/199" +
                                      std::to_string(d % 3));
    notes.columns[1].values.push_back(std::to_string(static_cast<double>(d) / 7));
    notes.columns[2].values.push_back(d < 60 ? "" : "a" + std::to_string(d * d % 53));
  }
  if (end <= 60) notes.columns.pop_back();
  Corpus own = testing::corpus_of(documents, all.vocabulary.size());
  for (std::size_t d = begin; d < end; ++d) own.ids[d - begin] = all.ids[d];
  own.team = &team;
  own.first_document = begin;
  return with_documents({model_by_word(all, 12)}, std::move(own), std::move(notes), 1);
}

TEST(Report, OfATeamIsThatOfOneProcess) {
  const Corpus all = testing::ragged();
  const Study whole = study_of_run(all, 0, all.documents(), corpus::Team::alone());
  const std::string page = render_report(whole, 3);
  EXPECT_THAT(page,
              testing::mentions(R"("name":"date","kind":"time","labels":["1990-03","1990-04")",
                                R"("name":"score","kind":"range")",
                                R"("name":"author","kind":"category")"));
  const std::optional<double> npmi = comparison_row(whole, 1).mean_npmi;
  const std::optional<double> perplexity = held_out_perplexity(whole.model, all, 1);
  ASSERT_TRUE(npmi && perplexity);

  const std::array<std::size_t, 6> cuts = {0, 0, 2, 60, 100, all.documents()};
  testing::ThreadTeam::run(cuts.size() - 1, [&](const corpus::Team& team) {
    const Study own = study_of_run(all, cuts[team.rank()], cuts[team.rank() + 1], team);
    EXPECT_TRUE(render_report(own, 1) == (team.is_leader() ? page : ""));
    EXPECT_EQ(comparison_row(own, 1).mean_npmi, npmi);
    EXPECT_EQ(held_out_perplexity(own.model, *own.corpus, 1), perplexity);
  });
}

TEST(Report, OfPassagesIsTheSameOnAnyThreads) {
  // Each source has seven passages, so that the threads' parts end inside sources.
  constexpr std::size_t kPassages = 7;
  Corpus all = testing::planted(std::vector(40, 0.1), 100 * kPassages, 20);
  corpus::Notes notes{{}, {{"author", {}}}};
  for (std::size_t d = 0; d < all.documents(); ++d) {
    notes.columns[0].values.push_back("a" + std::to_string(d / kPassages % 3));
    if (d % kPassages != 0) continue;
    all.sources.ids.push_back(std::to_string(d));
    all.sources.offsets.push_back(d + kPassages);
  }
  const Study study = with_documents({model_by_word(all, 12)}, all, std::move(notes), 1);
  const std::string page = render_report(study, 1);
  EXPECT_THAT(page, testing::mentions(R"("name":"author","kind":"category")"));
  for (const int threads : {3, 8}) EXPECT_TRUE(render_report(study, threads) == page) << threads;
}

TEST(Report, KeepsTheLargestAndTheNamedOfTheMostTopics) {
  Model model = model_by_word(testing::ragged(), kMaxTopics);
  model.topic_names.resize(60'000);
  model.topic_names.back() = "steered";
  const Topic used = model.word_topic.topics.back();
  ASSERT_GT(used, 2000);
  const std::string page = render_report({model}, 1);
  EXPECT_THAT(page, testing::mentions(R"("topicCount":65535)",
                                      R"({"id":)" + std::to_string(used) + R"(,"name":"")",
                                      R"({"id":59999,"name":"steered")"));
  EXPECT_LT(page.size(), 410'000);
}

TEST(Report, ReadsDatesAsPeopleWriteThem) {
  for (const char* text :
       {"1990-03-12", "1990/3/12 08:00", "1990-03-12T08:00:00.5Z", "19900312", "3/12/1990",
        "12 March 1990", "Mar. 12th, 1990", "Mon, 12 Mar 1990 08:00"}) {
    EXPECT_EQ(parse_date(text, false), (Date{1990, 3, 12})) << text;
  }
  EXPECT_EQ(parse_date("12.3.1990", true), (Date{1990, 3, 12}));
  for (const char* text : {"1990-03", "3/1990", "March 1990"}) {
    EXPECT_EQ(parse_date(text, false), (Date{1990, 3})) << text;
  }
  for (const char* text : {"1990", " 1990.0"}) EXPECT_EQ(parse_date(text, false), Date{1990});
  for (const char* text : {"", "12", "1990.5", "-1990", "1990-02-30", "1990-259", "May",
                           "room 1990", "99999999999999999999", "1990 €"}) {
    EXPECT_EQ(parse_date(text, false), std::nullopt) << text;
  }
}

class StoredShares : public testing::WithFiles {};

TEST_F(StoredShares, GiveBackCountsAndLengths) {
  // The counts are {3, 0, 7}, {0, 0, 0} and {11, 5, 2}.
  const Priors priors{{0.5, 0.25, 1.25}, 0.01};
  for (const char* table :
       {"id\ttopic_0\ttopic_1\ttopic_2\na b\t0.291667\t0.0208333\t0.6875\n"
        "c\t0.25\t0.125\t0.625\nd\t0.575\t0.2625\t0.1625\n",
        "id\ttopics\na b\t2:0.6875 0:0.291667\nc\t\nd\t0:0.575 1:0.2625 2:0.1625\n"}) {
    const DocumentTopics read = read_document_topics(write("t.tsv", table), priors);
    EXPECT_THAT(read.ids, ::testing::ElementsAre("a b", "c", "d"));
    EXPECT_THAT(read.token_offsets, ::testing::ElementsAre(0, 10, 10, 28));
    EXPECT_THAT(read.topics, ::testing::ElementsAre(0, 2, 0, 1, 2));
    EXPECT_THAT(read.tokens, ::testing::ElementsAre(3, 7, 11, 5, 2));
  }
  for (const std::string row : {"3:0.5", "1:nan", "1:0.2 1:0.2", "0.5", "1:-1"}) {
    const auto path = write("t.tsv", "id\ttopics\na\t" + row);
    EXPECT_THAT(testing::refusal([&] { read_document_topics(path, priors); }),
                testing::mentions("t.tsv:2", "3 topics"));
  }
}

}  // namespace
}  // namespace ldatrain::lda
