#include "corpus/text/token_list.hpp"

#include <gmock/gmock.h>

#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using testing::spaced_words;

TEST(TokenList, ItemsStayWholeInEachNotation) {
  for (const char* text :
       {"['San Jose', 'x-ray', \"o'clock\", 'node.js']\n",
        R"(["San Jose","x-ray","o'clock","node.js"])",
        R"(c("San Jose", "x-ray", NA, "o'clock", "node.js"))",
        "['San Jose' 'x-ray'\n 'o\\'clock' 'node.js']",
        R"([[u'San\xa0Jose', u'x-ray'], [], ['o\u2019clock', None, 'node.js']])",
        R"(('San Jose', 'x-ray', "o'clock", 'node.js'))", "San Jose\vx-ray\vo'clock\vnode.js\v"}) {
    EXPECT_EQ(spaced_words(text), "san_jose x-ray o'clock node.js") << text;
  }
  EXPECT_EQ(spaced_words("character(0)"), "");
  EXPECT_EQ(spaced_words("['<br>', '&amp;']"), "<br> &amp;");
}

TEST(TokenList, EscapesAreDecoded) {
  std::vector<std::string> items;
  ASSERT_TRUE(read_token_list(R"(["\ud83d\ude00", "\U0001F600", "a\\b\n", "\ud83d"])", items));
  EXPECT_THAT(items, ::testing::ElementsAre("😀", "😀", "a\\b ", " "));
}

TEST(TokenList, SentencesAreProse) {
  EXPECT_EQ(spaced_words(R"(["The x-ray came.\nIt was fine.", "Caf\u00e9 &amp; tea!"])"),
            "the ray came it was fine café tea");
}

TEST(TokenList, ProseInBracketsIsNoList) {
  std::vector<std::string> items;
  for (const char* text : {"", "[deleted]", "['a', 'b'] and more", "['a', 'b'", "['a]",
                           "(\"Hi there\")", "'a', 'b'", "[1, 2]", "a\nb\v"}) {
    EXPECT_FALSE(read_string_list(text, items)) << text;
  }
}

TEST(TokenList, WhatIsWrittenReadsBack) {
  const std::vector<std::string> written = {"it's", "[", "a b"};
  std::vector<std::string> items;
  ASSERT_TRUE(read_token_list(write_token_list(written), items));
  EXPECT_EQ(items, written);
}

TEST(TokenList, TheFirstRulesSplitTheItems) {
  EXPECT_EQ(spaced_words("['San Jose', 'x-ray']", testing::first_rules()), "san jose ray");
}

}  // namespace
}  // namespace ldatrain::corpus
