#include "corpus/base/log.hpp"

#include <gmock/gmock.h>
#include <spdlog/sinks/ostream_sink.h>

#include <sstream>

#include "corpus/load.hpp"

namespace ldatrain::corpus {
namespace {

/// What loading a small corpus writes to stdout and to stderr.
std::pair<std::string, std::string> output_of_loading() {
  const std::vector<std::string> texts = {"wheat barley", "violin piano"};
  Source source;
  source.texts = &texts;
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  load(source, {}, {}, 1);
  return {::testing::internal::GetCapturedStdout(), ::testing::internal::GetCapturedStderr()};
}

TEST(Log, GoesToStderrUnderTheLibrarysName) {
  EXPECT_THAT(
      output_of_loading(),
      ::testing::Pair("", ::testing::HasSubstr("[ldatrain] [info] the texts: 2 in memory")));
  EXPECT_EQ(spdlog::get("ldatrain").get(), &logger());
}

TEST(Log, CanBeReplacedAndRestored) {
  std::ostringstream own;
  set_logger(std::make_shared<spdlog::logger>(
      "own", std::make_shared<spdlog::sinks::ostream_sink_mt>(own)));
  EXPECT_THAT(output_of_loading(), ::testing::Pair("", ""));
  set_logger(nullptr);
  EXPECT_THAT(own.str(), ::testing::HasSubstr("2 in memory"));
  EXPECT_THAT(output_of_loading().second, ::testing::HasSubstr("2 in memory"));
}

}  // namespace
}  // namespace ldatrain::corpus
