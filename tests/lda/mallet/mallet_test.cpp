#include <gmock/gmock.h>

#include "lda/mallet/files.hpp"
#include "lda/mallet/importer.hpp"
#include "lda/mallet/pruning.hpp"
#include "lda/mallet/text_tables.hpp"
#include "lda/mallet/training.hpp"
#include "tests/support/files.hpp"
#include "tests/support/studies.hpp"

namespace ldatrain::mallet {
namespace {

class MalletLibrary : public testing::WithFiles {
 protected:
  static Instances imported() {
    const testing::Farms farms;
    Importer importer({.layout = Layout::kSequence, .stopwords = {"oats"}}, {}, 2);
    for (const std::string& text : farms.table[0].values) importer.add("name", "label", text);
    importer.add("last", "label", "Rare wheat");
    return std::move(importer).finish();
  }
};

TEST_F(MalletLibrary, ImportsStoresAndPrunes) {
  const Instances instances = imported();
  EXPECT_THAT(instances.corpus.vocabulary, ::testing::SizeIs(12));
  EXPECT_EQ(instances.corpus.vocabulary.back(), "rare");
  std::string bytes;
  write_instances(lda::ByteSink([&](std::string_view more) { bytes += more; }), instances);
  EXPECT_EQ(read_instances(write("instances", bytes)).instances, instances);
  EXPECT_EQ(prune(instances, {.min_count = 2}).corpus.tokens(), instances.corpus.tokens() - 1);
}

TEST_F(MalletLibrary, ReportsEachSweepAndSeparatesTheThemes) {
  const Instances instances = imported();
  for (const std::uint32_t sweeps : {5U, 130U}) {
    const TrainingRequest request{.priors = {{0.1, 0.1}, 0.01}, .sweeps = sweeps};
    std::uint32_t seen = 0;
    const Trained trained = train(instances, request, length_for(instances.corpus, request, false),
                                  {}, [&](std::uint32_t sweep, Progress& progress) {
                                    EXPECT_EQ(sweep, ++seen);
                                    EXPECT_LT(progress.log_likelihood_per_token(), 0);
                                  });
    EXPECT_EQ(seen, sweeps);
    const std::vector<lda::Topic>& topics = trained.sample.state.topics;
    EXPECT_NE(topics[0], topics[instances.corpus.offsets[1]]);
    EXPECT_THAT(topic_keys(trained.sample, 6), testing::mentions("wheat", "violin"));
  }
}

}  // namespace
}  // namespace ldatrain::mallet
