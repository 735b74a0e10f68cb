#include "lda/job/train_job.hpp"

#include <gmock/gmock.h>

#include "lda/io/model_file.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::lda {
namespace {

class Job : public testing::WithFiles {
 protected:
  static Config config_for(const std::string& topics, const std::string& output) {
    Config config;
    config.source.paths = {
        write("texts.txt", "wheat barley oats\nviolin piano choir\nwheat oats\n")};
    config.output.dir = folder() / output;
    config.train.iterations = 20;
    config.train.threads = 1;
    apply_assignment(config, "model.topics=" + topics);
    return config;
  }
};

TEST_F(Job, ComparesSeveralNumbersOfTopicsAndReportsProgress) {
  int started = 0;
  int iterations = 0;
  int ended = 0;
  const JobResult result =
      run_job(config_for("[2, 3]", "out"), false,
              {.before_training = [&](const Trainer&) { ++started; },
               .after_iteration = [&](const Trainer&, const IterationReport&) { ++iterations; },
               .after_training = [&] { ++ended; }});
  EXPECT_EQ(std::tuple(started, iterations, ended), std::tuple(2, 40, 2));
  ASSERT_EQ(result.comparison.size(), 2);
  EXPECT_EQ(result.comparison[1].topics, 3);
  EXPECT_EQ(load_model(folder() / "out/k3").topics(), 3);
  EXPECT_TRUE(std::filesystem::exists(folder() / "out/comparison.tsv"));
}

TEST_F(Job, StopsWhenAskedAndResumesToTheSameModel) {
  const Config config = config_for("2", "stopped");
  int asked = 0;
  EXPECT_TRUE(run_job(config, false, {.should_stop = [&] { return ++asked == 5; }}).was_stopped);
  EXPECT_FALSE(std::filesystem::exists(config.output.dir / "model.lda"));

  std::uint32_t done = 0;
  const JobResult resumed = run_job(config, true, {.before_training = [&](const Trainer& trainer) {
                                      done = trainer.chain().iteration;
                                    }});
  EXPECT_EQ(done, 5);
  EXPECT_TRUE(resumed.model && resumed.model == run_job(config_for("2", "whole")).model);
}

}  // namespace
}  // namespace ldatrain::lda
