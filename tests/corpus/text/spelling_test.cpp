#include "corpus/text/spelling.hpp"

#include <gmock/gmock.h>

#include <unicode/locid.h>
#include <unicode/unistr.h>

#include "corpus/text/rule_detection.hpp"
#include "corpus/text/word_lists.hpp"
#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using testing::spaced_words;

WordRules settled_for(const std::string& text, const WordRules& rules = {}) {
  return settle_rules(rules, std::span(&text, 1));
}

TEST(Spelling, TurkishCapitalsFoldAsInIcusLocale) {
  for (const std::string text :
       {"ILIK Ilık İNCİ İnci I\u0307NCI\u0307 KIRMIZI DIŞ", "QIZIL Ilıq ŞƏHƏR İL"}) {
    std::string expected;
    icu::UnicodeString::fromUTF8(text).toLower(icu::Locale("tr")).toUTF8String(expected);
    EXPECT_EQ(spaced_words(text, settled_for(text)), expected);
  }
}

TEST(Spelling, EnglishKeepsItsI) {
  const std::string english =
      "In INDIA It Is said that the road to İzmir Is long, and that those who take It In winter "
      "will not be back by spring";
  EXPECT_THAT(spaced_words(english, settled_for(english)),
              ::testing::StartsWith("in india it is said that the road to izmir is"));
  const WordRules turkish = settled_for("ılık");
  EXPECT_EQ(spaced_words("COVID-19 AŞISI", turkish), "covid-19 aşısı");
  EXPECT_EQ(spaced_words("INDIA" + std::string(100, ' '), turkish), "india");
}

TEST(Spelling, StopWordsAreFoldedOnceTheCasingIsKnown) {
  WordRules rules;
  rules.stopwords = {"ILIK", "Su"};
  tidy_stopwords(rules);
  EXPECT_THAT(settled_for("ılık", rules).stopwords, ::testing::ElementsAre("su", "ılık"));
  EXPECT_THAT(settled_for("warm", rules).stopwords, ::testing::ElementsAre("ilik", "su"));
}

TEST(Spelling, AzerbaijaniHasStopWordsButNotUnderTheFirstRules) {
  const std::string text = "Mən və sən bu gün şəhər üçün çox işlədik, lakin hələ heç nə bitmədi";
  WordRules rules;
  rules.detect_stopwords = true;
  EXPECT_THAT(settled_for(text, rules).stopwords, ::testing::Contains("üçün"));
  rules.version = kFirstRules;
  EXPECT_THAT(settled_for(text, rules).stopwords, ::testing::Not(::testing::Contains("üçün")));
}

TEST(Spelling, OptionalMarksAreDropped) {
  const std::string text = "قَلَمٌ قلـــم سُؤَال ٱلْبَيْت שָׁלוֹם हिन्दी việt";
  EXPECT_EQ(spaced_words(text), "قلم قلم سؤال البيت שלום हिन्दी việt");
  EXPECT_EQ(spaced_words("قلـم İz", testing::first_rules()), "قلـم i\u0307z");
}

TEST(Spelling, AStopWordWithAnApostropheIsNotCut) {
  WordRules rules;
  rules.stopwords = {"It’s", "c'", "c'est"};
  const std::string text = "it’s IT'S it\u02bcs Ann's c’est c'était";
  EXPECT_EQ(spaced_words(text, rules), "it's it's it's ann c'est était");
  rules.version = kFirstRules;
  EXPECT_EQ(spaced_words(text, rules), "it it it\u02bcs ann est était");
}

}  // namespace
}  // namespace ldatrain::corpus
