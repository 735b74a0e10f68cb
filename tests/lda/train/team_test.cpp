#include "lda/io/checkpointer.hpp"
#include "lda/train/holdout.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/files.hpp"
#include "tests/support/thread_team.hpp"

namespace ldatrain::lda {
namespace {

/// The documents of testing::ragged() from `cuts[rank]` to the next cut.
class Teams : public testing::WithFiles {
 protected:
  /// Trains, from the folder's checkpoint if `resume`, and puts the members' topics together.
  static TrainResult train_in_team(const std::vector<std::size_t>& cuts, const TrainOptions& given,
                                   bool resume = false) {
    std::filesystem::create_directories(folder());
    std::vector<TrainResult> results(cuts.size() - 1);
    testing::ThreadTeam::run(results.size(), [&](const corpus::Team& team) {
      Corpus corpus = testing::share_of(testing::ragged(), team, cuts);
      hold_out(corpus, 0.1, 1);
      TrainOptions options = given;
      options.threads = 1 + static_cast<int>(team.rank() % 2);
      options.device.kind = Device::kCpu;
      Checkpointer checkpointer(folder(), {}, resume, team);
      Start start;
      Checkpointer::History history;
      checkpointer.open(corpus, options, start, history);
      Trainer trainer(corpus, options, std::move(start));
      while (!trainer.is_done()) {
        trainer.step();
        checkpointer.keep_up(trainer, history);
      }
      checkpointer.commit_last();
      results[team.rank()] = trainer.result();
    });
    TrainResult all = results.front();
    for (const TrainResult& result : std::span(results).subspan(1)) {
      EXPECT_TRUE(result.state.word_topic == all.state.word_topic);
      all.state.topics.insert(all.state.topics.end(), result.state.topics.begin(),
                              result.state.topics.end());
    }
    return all;
  }
};

TEST_F(Teams, AnySplitOfTheDocumentsGivesTheResultOfOneProcess) {
  for (const std::uint32_t topics : {3, 40, 1100}) {
    const TrainOptions options{
        .topics = topics, .iterations = 24, .anchors = {{1, 2, 30}, {5, 0, 1}}};
    const TrainResult alone = train_in_team({0, 150}, options);
    for (const std::vector<std::size_t>& cuts :
         {std::vector<std::size_t>{0, 77, 150}, {0, 0, 1, 70, 71, 150}}) {
      const TrainResult shared = train_in_team(cuts, options);
      EXPECT_TRUE(shared.state == alone.state) << topics;
      EXPECT_EQ(shared.priors, alone.priors);
    }
  }
}

TEST_F(Teams, OneTeamsCheckpointServesAnother) {
  TrainOptions options{.topics = 300, .optimize_priors = false, .iterations = 12, .warmup = 3};
  const TrainResult unbroken = train_in_team({0, 150}, options);
  options.iterations = 7;
  train_in_team({0, 30, 30, 150}, options);
  EXPECT_EQ(CheckpointReader(folder() / kCheckpointFileName).chain().iteration, 5);
  options.iterations = 12;
  EXPECT_TRUE(train_in_team({0, 101, 150}, options, true).state == unbroken.state);
}

}  // namespace
}  // namespace ldatrain::lda
