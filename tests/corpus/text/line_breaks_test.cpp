#include "corpus/text/line_breaks.hpp"

#include <gmock/gmock.h>

#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using testing::spaced_words;

TEST(LineBreaks, BrokenWordsAreRejoined) {
  EXPECT_EQ(spaced_words("light-\nhouse har- \r\n  bour Brü-\n\fcke ма\u2010\nяк NAVI-\nGA-\nTION"),
            "lighthouse harbour brücke маяк navigation");
  EXPECT_EQ(spaced_words("an\u00ad\nchor ves¬\nsel cap-\n\ntain <p>star-<br>board</p>"),
            "anchor vessel captain starboard");
}

TEST(LineBreaks, ASoftHyphenInALineIsDroppedInAnyCase) {
  WordRules rules;
  rules.lowercase = false;
  EXPECT_EQ(spaced_words("An\u00adchor", rules), "Anchor");
}

TEST(LineBreaks, CompoundsAndDashesStay) {
  EXPECT_EQ(spaced_words("Anglo-\nSaxon DNA-\nbased GPT-\n4 so -\nthen yes--\nno end-\n\nNext"),
            "anglo saxon dna based gpt-4 so then yes no end next");
}

TEST(LineBreaks, TheRestOfTheTextTellsACompound) {
  EXPECT_EQ(spaced_words("sea-\nlevel, sea-level"), "sea level sea level");
  EXPECT_EQ(spaced_words("sea-\nlevel, level sea"), "sea level level sea");
  EXPECT_EQ(spaced_words("self-\ntaught self-\nish"), "self taught selfish");
  EXPECT_EQ(spaced_words("sea-\nside, side sea Seaside"), "seaside side sea seaside");
}

TEST(LineBreaks, TheFirstRulesLeaveThem) {
  EXPECT_EQ(spaced_words("har-\nbour", testing::first_rules()), "har bour");
}

}  // namespace
}  // namespace ldatrain::corpus
