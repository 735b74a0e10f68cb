#include "corpus/text/names.hpp"

#include <gmock/gmock.h>

#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using testing::spaced_words;

TEST(Names, StayWhole) {
  EXPECT_EQ(spaced_words("C++, (C#) F#. g++ Notepad++ C++17 C/C++/CLI"),
            "c++ c# f# g++ notepad++ c++17 c++ cli");
  EXPECT_EQ(spaced_words("GPT-4; IL-17A, SARS-CoV-2 F-16 H-1B H5N1 omega-3."),
            "gpt-4 il-17a sars-cov-2 f-16 h-1b h5n1 omega-3");
  EXPECT_EQ(spaced_words("snake_case_2 sinh_viên TNF-α IL-1β Ту-154"),
            "snake_case_2 sinh_viên tnf-α il-1β ту-154");
}

TEST(Names, AreFoundAmongOtherSignsAndScripts) {
  EXPECT_EQ(spaced_words("anti-IL-2 HIV-1-infected “GPT\u20114” C++’s GPT-4's IL-2/IL-4"),
            "anti il-2 hiv-1 infected gpt-4 c++ gpt-4 il-2 il-4");
  EXPECT_EQ(spaced_words("我喜欢C++音乐 HIV-1患者"), "我 喜欢 c++ 音乐 hiv-1 患者");
}

TEST(Names, OrdinarySignsMakeNone) {
  EXPECT_EQ(spaced_words("well-known mid-90s under-21 Jan-93 summer-1999 10-fold n-1 gcc-12.2 "
                         "tel-555-0100"),
            "well known mid 90s under jan summer fold gcc tel");
  EXPECT_EQ(spaced_words("i++ count++; one+two wow+++ issue#4 #tag a#b"),
            "count one two wow issue tag");
  EXPECT_EQ(spaced_words("_The_Long_Title_ __init__ fill____in -----"),
            "the long title init fill in");
}

TEST(Names, TheFirstRulesSplitThem) {
  EXPECT_EQ(spaced_words("C++ GPT-4 snake_case", testing::first_rules()), "gpt snake case");
}

TEST(Names, OnlyHyphensLeaveNoGapInAPhrase) {
  WordRules rules;
  rules.find_phrases = true;
  std::string text = "ice-cold IL-2 level+dose";
  EXPECT_THAT(Tokenizer(rules).split(text),
              ::testing::ElementsAre("ice", "cold", "il-2", "level", "", "dose"));
}

}  // namespace
}  // namespace ldatrain::corpus
