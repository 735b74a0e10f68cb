#include "lda/export/exports.hpp"

#include <gmock/gmock.h>

#include <map>
#include <numeric>

#include "tests/support/studies.hpp"

namespace ldatrain::lda {
namespace {

TEST(Exports, HaveARowForEachDocumentWithItsColumns) {
  const Study study = testing::Farms().fitted().study;
  std::map<std::string, std::string> files;
  for (const ExportFormat format : {ExportFormat::kCsv, ExportFormat::kMallet}) {
    write_export(study, format, 2, [&](std::string_view name) {
      return ByteSink(
          [&files, name](std::string_view bytes) { files[std::string(name)] += bytes; });
    });
  }
  EXPECT_THAT(files["doc_topics.csv"],
              ::testing::StartsWith("id,group,year,topic_0,topic_1\n1,farm,1950,"));
  EXPECT_EQ(std::ranges::count(files["doc_topics.csv"], '\n'), 61);
  EXPECT_EQ(std::ranges::count(files["doc-topics.txt"], '\n'), 60);
}

TEST(Exports, GivePyLdavisDistributionsAndExactLengths) {
  const LdavisData data = ldavis_data(testing::Farms().fitted().study);
  EXPECT_NEAR(std::reduce(data.topic_term_dists.begin(), data.topic_term_dists.end()), 2, 1e-9);
  EXPECT_NEAR(std::reduce(data.doc_topic_dists.begin(), data.doc_topic_dists.end()), 60, 1e-9);
  EXPECT_THAT(data.doc_lengths, ::testing::Each(20));
}

}  // namespace
}  // namespace ldatrain::lda
