#include <gmock/gmock.h>

#include <fstream>

#include "lda/fit/fit.hpp"
#include "lda/fit/run.hpp"
#include "lda/io/model_file.hpp"
#include "lda/job/output_folder.hpp"
#include "lda/model/editing.hpp"
#include "lda/study/stored_study.hpp"
#include "lda/study/study_file.hpp"
#include "tests/support/files.hpp"
#include "tests/support/studies.hpp"

namespace ldatrain::lda {
namespace {

class StoredStudy : public testing::WithFiles {};

TEST_F(StoredStudy, GivesBackExactAmountsAndTypedColumns) {
  testing::Farms farms;
  farms.config.holdout = 0.2;
  farms.config.train.topics = 4;
  farms.config.output.dir = folder() / "exact";
  const Study saved = edited(farms.fitted().study, {.merges = {{0, 1}}});
  save_study(farms.config, saved, 2);
  const Study read = load_study(farms.config.output.dir, 1, StudyParts::kColumns);
  EXPECT_EQ(read.documents.ids, saved.documents.ids);
  EXPECT_EQ(read.documents.token_offsets, saved.documents.token_offsets);
  EXPECT_EQ(read.documents.topics, saved.documents.topics);
  EXPECT_EQ(read.documents.tokens, saved.documents.tokens);
  EXPECT_EQ(read.notes->columns, saved.notes->columns);
  EXPECT_EQ(read.notes->columns.at(1).codes, saved.notes->columns.at(1).codes);
  EXPECT_EQ(methods_paragraph(read), methods_paragraph(saved));
}

TEST_F(StoredStudy, RefusesDamageAndAnotherModelsFile) {
  testing::Farms farms;
  const std::filesystem::path home = farms.config.output.dir = folder() / "damaged";
  Study study = farms.fitted().study;
  save_study(farms.config, study, 1);
  const auto refusal = [&] { return testing::refusal([&] { read_study(home, true, study); }); };
  std::filesystem::resize_file(home / kStudyFileName,
                               std::filesystem::file_size(home / kStudyFileName) - 9);
  EXPECT_THAT(refusal(), testing::mentions("study.bin", "damaged"));
  ++study.model.documents;
  std::ofstream(home / kModelFileName) << encode_model(study.model);
  EXPECT_THAT(refusal(), testing::mentions("another model"));
}

TEST_F(StoredStudy, AReaderCompletesTheRenamesOfAWriterThatDied) {
  testing::Farms farms;
  const std::filesystem::path home = farms.config.output.dir = folder() / "killed";
  save_study(farms.config, farms.fitted().study, 1);
  farms.config.train.topics = 3;
  const Outcome next = farms.fitted();
  {
    OutputFolder writer(farms.config);
    writer.write(next.config, next.study, {}, 1);
    writer.prepare();
  }
  std::filesystem::remove(home / kTopicsFileName);  // its first step
  EXPECT_EQ(load_model(home).topics(), 2);
  const Study read = load_study(home, 1, StudyParts::kColumns);
  EXPECT_EQ(read.model, next.study.model);
  EXPECT_EQ(read.documents.tokens, next.study.documents.tokens);
  EXPECT_TRUE(std::filesystem::exists(home / kTopicsFileName));
}

TEST(Fit, ARunHonoursSeveralSeedsAndAuto) {
  testing::Farms farms;
  farms.config.runs = 3;
  apply_assignment(farms.config, "model.topics=auto");
  lda::Run run(farms.config, load_dataset(farms.config));
  while (!run.is_done()) run.step();
  const Study study = std::move(run).finish().study;
  EXPECT_EQ(study.model.stability.size(), study.model.topics());
  EXPECT_EQ(study.model, farms.fitted().study.model);
  EXPECT_THAT(methods_paragraph(study), testing::mentions("Of 3 runs", "The number of topics"));
}

TEST(Fit, CanBeStoppedWhileItComparesItsRuns) {
  testing::Farms farms;
  farms.config.runs = 2;
  int ended = 0;
  const FitResult result =
      fit(load_dataset(farms.config), {farms.config},
          {.after_training = [&] { ++ended; }, .should_stop = [&] { return ended == 2; }});
  EXPECT_TRUE(result.was_stopped && !result.outcome);
}

TEST(Fit, AnUpdateKeepsTheOldCountsAndAddsTheNew) {
  const testing::Farms farms;
  const Model old = farms.fitted().study.model;
  const Model updated =
      testing::outcome_of(farms.config, make_update(farms.config, old, load_corpus)).study.model;
  std::vector<std::uint64_t> twice = old.word_topic.word_totals();
  for (std::uint64_t& count : twice) count *= 2;
  EXPECT_EQ(updated.word_topic.word_totals(), twice);
  EXPECT_EQ(summarize_topics(updated, 1)[0].words[0].word,
            summarize_topics(old, 1)[0].words[0].word);
}

}  // namespace
}  // namespace ldatrain::lda
