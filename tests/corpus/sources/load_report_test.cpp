#include <fmt/format.h>
#include <spdlog/sinks/ostream_sink.h>

#include <sstream>

#include "corpus/base/log.hpp"
#include "corpus/load.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::corpus {
namespace {

class LoadMessages : public testing::WithFiles {
 protected:
  std::string log_of_loading() const {
    std::ostringstream log;
    set_logger(std::make_shared<spdlog::logger>(
        "test", std::make_shared<spdlog::sinks::ostream_sink_mt>(log)));
    const std::string refusal = testing::refusal([&] { load(source, {}, {}, 1); });
    set_logger(nullptr);
    return log.str() + refusal;
  }

  /// `lines` of `words` different words each.
  static std::string lines_of(int lines, int words) {
    std::string text;
    for (int w = 1; w <= lines * words; ++w)
      text += fmt::format("w{}{}", 1000 + (w % 997), w % words == 0 ? '\n' : ' ');
    return text;
  }

  Source source;
};

TEST_F(LoadMessages, ShowTheFirstTextInert) {
  const std::vector<std::string> texts = {" ", "red\n\x1b[2Jfox " + std::string(200, 'x'), "owl"};
  source.texts = &texts;
  EXPECT_THAT(log_of_loading(), testing::mentions("first document: red \\x1b[2Jfox xx", "x...\n"));
}

TEST_F(LoadMessages, NameCorpusSplitForAFewLongTexts) {
  const auto warns = testing::mentions("[warning]", "corpus.split");
  source.paths = {write("short.txt", lines_of(60, 300))};
  EXPECT_THAT(log_of_loading(), ::testing::Not(warns));
  source.split = 500;
  EXPECT_THAT(log_of_loading(), testing::mentions("corpus.split cut nothing"));
  source.paths = {write("long.txt", lines_of(4, 3000))};
  EXPECT_THAT(log_of_loading(), ::testing::Not(warns));
  source.split = 0;
  EXPECT_THAT(log_of_loading(), ::testing::AllOf(warns, testing::mentions("4 long texts")));
  source.paths = {write("book.txt", lines_of(15, 12) + "\n" + lines_of(15, 12))};
  EXPECT_THAT(log_of_loading(), ::testing::AllOf(warns, testing::mentions("one running text")));
}

TEST_F(LoadMessages, DoNotBlameMinDfForCodes) {
  source.paths = {write("codes.txt", lines_of(100, 1))};
  EXPECT_THAT(log_of_loading(), ::testing::AllOf(testing::mentions("codes", "corpus.text_field"),
                                                 ::testing::Not(testing::mentions("min_df"))));
  source.paths = {write("codes.csv", "code\n" + lines_of(100, 1))};
  source.text_fields = {"code"};
  EXPECT_THAT(log_of_loading(), ::testing::AllOf(testing::mentions("codes", "corpus.text_field"),
                                                 ::testing::Not(testing::mentions("min_df"))));
}

}  // namespace
}  // namespace ldatrain::corpus
