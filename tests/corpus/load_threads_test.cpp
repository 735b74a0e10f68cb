// Inputs that are large enough for each step of loading to be split among threads.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "corpus/load.hpp"
#include "tests/support/containers.hpp"
#include "tests/support/source.hpp"

namespace ldatrain::corpus {
namespace {

using testing::mentions;
using testing::refusal;

class LoadOnThreads : public testing::WithSource {
 protected:
  static constexpr std::uint32_t kDocuments = 900;
  static constexpr std::uint32_t kWords = 200;

  /// The lines of a UCI file of about 2 MB, after its header. Word w is (d + w) mod 3 times in d.
  static std::vector<std::string> entries() {
    std::vector<std::string> lines;
    for (std::uint32_t d = 0; d < kDocuments; ++d) {
      for (std::uint32_t w = 0; w < kWords; ++w)
        lines.push_back(fmt::format("{} {} {}", d + 1, w + 1, (d + w) % 3));
    }
    return lines;
  }

  static std::string uci_text(const std::vector<std::string>& lines, std::string_view end = "\n") {
    return fmt::format("{1}{0}{2}{0}{3}{0}{4}", end, kDocuments, kWords, kDocuments * kWords,
                       fmt::join(lines, end));
  }

  Corpus load_uci(std::string_view bytes, int threads) {
    source.paths = {write("counts.txt", bytes)};
    source.format = Format::kUci;
    return load(source, {}, {}, threads).corpus;
  }
};

TEST_F(LoadOnThreads, CountsGiveTheirTokensInAnyOrderAndWithAnyLineEnds) {
  Corpus expected;
  for (std::uint32_t d = 0; d < kDocuments; ++d) {
    for (WordId w = 0; w < kWords; ++w) expected.words.insert(expected.words.end(), (d + w) % 3, w);
    expected.offsets.push_back(expected.tokens());
  }
  std::vector<std::string> shuffled = entries();
  std::ranges::shuffle(shuffled, std::mt19937(1));
  for (const std::string& text :
       {uci_text(entries()) + "\n", uci_text(entries(), "\r"), uci_text(shuffled, "\r\n\r\n")}) {
    for (const int threads : {1, 2, 7}) {
      const Corpus corpus = load_uci(text, threads);
      EXPECT_TRUE(corpus.words == expected.words && corpus.offsets == expected.offsets) << threads;
    }
  }
}

TEST_F(LoadOnThreads, TheFirstFaultInCountsIsNamedWithItsLine) {
  std::vector<std::string> lines = entries();
  lines[120'000] = "5 5 0.5";
  lines[128'000] = "5 5 5 5";
  for (const int threads : {1, 2, 7}) {
    EXPECT_THAT(refusal([&] { load_uci(uci_text(lines), threads); }),
                mentions("counts.txt:120004:", "the count is"));
  }
}

TEST_F(LoadOnThreads, CountsThatAreCutShortAreRefusedAlike) {
  const std::string packed = testing::deflated(uci_text(entries()), /*as_gzip=*/true);
  source.paths = {write("docword.txt.gz", packed.substr(0, packed.size() * 9 / 10))};
  const std::string alone = refusal([&] { load(source, {}, {}, 1); });
  EXPECT_THAT(alone, mentions("docword.txt.gz", "gzip"));
  EXPECT_EQ(refusal([&] { load(source, {}, {}, 3); }), alone);
}

TEST_F(LoadOnThreads, StemsPhrasesAndExcerptsAreThoseOfOneThread) {
  constexpr std::size_t kLines = 30'000;
  const std::vector<std::string> endings = {"", "s", "ing"};
  std::mt19937 random(1);
  std::string text;
  for (std::size_t d = 0; d < kLines; ++d) {
    text += fmt::format("line{} first{} second{}", d, d / 2000, d / 2000);
    for (int i = 0; i < 20; ++i)
      text += fmt::format(" w{}alk{}", random() % 500, endings[random() % endings.size()]);
    text += '\n';
  }
  source.paths = {write("a.txt", text)};
  source.keeps_long_excerpts = true;
  WordRules rules;
  rules.stem = "english";
  rules.find_phrases = true;
  const TrainingCorpus alone = load(source, rules, {}, 1);
  EXPECT_THAT(alone.corpus.vocabulary, ::testing::Contains("first14_second14"));
  EXPECT_THAT(alone.notes.excerpts.back(), ::testing::StartsWith("line29999 "));
  EXPECT_THAT(alone.notes.long_excerpts.at(20'000), ::testing::StartsWith("line20000 "));
  for (const int threads : {2, 5}) {
    const TrainingCorpus shared = load(source, rules, {}, threads);
    EXPECT_TRUE(shared.corpus == alone.corpus) << threads;
    EXPECT_TRUE(shared.notes == alone.notes) << threads;
    EXPECT_EQ(shared.rules.phrases, alone.rules.phrases);
  }
}

TEST_F(LoadOnThreads, MillionsOfTokensKeepTheirOrder) {
  constexpr std::size_t kLines = 2500;
  constexpr std::size_t kLength = 1000;
  std::string text;
  for (std::size_t d = 0; d < kLines; ++d) {
    for (std::size_t i = 0; i < kLength; ++i)
      text.append(3, static_cast<char>('a' + (d % 7))) += ' ';
    text += '\n';
  }
  source.paths = {write("a.txt", text)};
  source.format = Format::kLines;
  const Corpus corpus = load(source, {}, {}, 3).corpus;
  ASSERT_EQ(corpus.documents(), kLines);
  for (std::size_t d = 0; d < kLines; ++d)
    ASSERT_EQ(std::ranges::count(corpus.document(d), d % 7), kLength) << d;
}

}  // namespace
}  // namespace ldatrain::corpus
