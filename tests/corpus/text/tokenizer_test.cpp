#include "corpus/text/tokenizer.hpp"

#include <gmock/gmock.h>
#include <unicode/unistr.h>

#include <random>

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;

std::vector<std::string> words_of(std::string text, const WordRules& rules = {}) {
  Tokenizer tokenizer(rules);
  std::vector<std::string> words;
  for (const std::string_view word : tokenizer.split(text)) {
    if (tokenizer.is_wanted(word)) words.emplace_back(word);
  }
  return words;
}

TEST(Tokenizer, SplitsAtPunctuationAndDropsNumbersAndShortWords) {
  EXPECT_THAT(words_of("A well-known MP3 player,1999.Costner's 'film' isn't x@y.org"),
              ElementsAre("well", "known", "mp3", "player", "costner", "film", "isn't", "org"));
}

TEST(Tokenizer, KeepsWordsOfOtherScriptsWhole) {
  EXPECT_THAT(words_of("Καλημέρα κόσμε naïve Straße «Привет» हिन्दी"),
              ElementsAre("καλημέρα", "κόσμε", "naïve", "strasse", "привет", "हिन्दी"));
}

TEST(Tokenizer, SplitsScriptsWithoutSpaces) {
  EXPECT_THAT(words_of("我喜欢音乐。"), ElementsAre("我", "喜欢", "音乐"));
}

TEST(Tokenizer, SpellingsThatLookAlikeAreOneWord) {
  EXPECT_THAT(
      words_of("cafe\u0301 CAF\u00c9 \ufb01lm isn\u2019t Anna\u2019s one\u00a0two\u2014six"),
      ElementsAre("café", "café", "film", "isn't", "anna", "one", "two", "six"));
}

TEST(Tokenizer, CanKeepCaseAndPunctuation) {
  WordRules rules;
  rules.tokenizer = TokenizerKind::kWhitespace;
  rules.lowercase = false;
  rules.min_length = 1;
  EXPECT_THAT(words_of("New_York\tC++  42 Éa's\u3000x", rules),
              ElementsAre("New_York", "C++", "42", "Éa's", "x"));
}

TEST(Tokenizer, DropsRunsTooLongToBeWords) {
  EXPECT_THAT(words_of(std::string(256, 'a') + " " + std::string(255, 'b')),
              ElementsAre(std::string(255, 'b')));
}

TEST(Tokenizer, TheAsciiPathAgreesWithIcu) {
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<icu::BreakIterator> breaks(
      icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), status));
  WordRules rules;
  rules.version = kFirstRules;
  Tokenizer tokenizer(rules);
  std::mt19937 random(1);
  const std::string_view alphabet = "abzAZ19''  -([`{\n";
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text;
    while (text.size() < 20) text += alphabet[random() % alphabet.size()];
    const icu::UnicodeString unicode = icu::UnicodeString::fromUTF8(text).foldCase();
    breaks->setText(unicode);
    std::vector<std::string> expected;
    for (int start = 0, end = breaks->next(); end != icu::BreakIterator::DONE;
         end = breaks->next()) {
      if (breaks->getRuleStatus() != UBRK_WORD_NONE) {
        unicode.tempSubStringBetween(start, end).toUTF8String(expected.emplace_back());
      }
      start = end;
    }
    ASSERT_THAT(tokenizer.split(text), ::testing::ElementsAreArray(expected)) << text;
  }
}

}  // namespace
}  // namespace ldatrain::corpus
