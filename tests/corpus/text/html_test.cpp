#include "corpus/text/html.hpp"

#include <gmock/gmock.h>

#include <simdjson.h>

#include <array>
#include <random>

#include "corpus/text/gumbo_text.hpp"
#include "tests/support/words.hpp"

namespace ldatrain::corpus {
namespace {

using testing::spaced_words;

std::string repeated_markup(std::string_view part, int times) {
  std::string text;
  for (int i = 0; i < times; ++i) text += part;
  return text;
}

TEST(Html, OnlyWhatAReaderSeesBecomesWords) {
  EXPECT_EQ(spaced_words("<!DOCTYPE html><html lang=en><head><title>Tide tables</title>"
                         "<meta name='keywords' content='spam'><style>p > em {color: red}</style>"
                         "<script>if (a<b) write('</div><p>spam')</script></head>"
                         "<body><!-- <p>spam</p> --><noscript><p>Enable scripts</p></noscript>"
                         "<P title=\"a > spam\" data-tip='<b>spam</b>'>High&nbsp;water"
                         "<table><tr><td>noon<td>dusk</table></body></html>"),
            "tide tables high water noon dusk");
}

TEST(Html, InlineTagsDoNotSplitWordsButOthersDo) {
  EXPECT_EQ(spaced_words("<b>H</b>ar<span class=x>bour</span> CO<sub>2</sub> ebb<br/>flow"
                         "<a href=1>Home</a><a href=2>Maps</a> buoy<sup>12</sup>"),
            "harbour co2 ebb flow home maps buoy");
  std::string text = "one<p>two<p class=x>three<br>four";
  html_to_text(text);
  EXPECT_EQ(text, "one\n\ntwo\n\nthree\nfour");
}

TEST(Html, XmlAndFeedsAreStrippedToo) {
  EXPECT_EQ(spaced_words("<?xml version='1.0'?><jats:p>Salt <![CDATA[marsh]]></jats:p>"),
            "salt marsh");
  EXPECT_EQ(spaced_words("Salt &lt;a href=\"//x.org/spam\"&gt;marsh&lt;/a&gt;"), "salt marsh");
  EXPECT_EQ(spaced_words("<html><script src='spam.js'/><p>Salt</p></html>"), "salt");
}

TEST(Html, SignsInPlainTextAreNotTags) {
  for (const std::string text :
       {"if low < high and high > top", "a vector<int> or map<string, list<long>>",
        "Ann <ann@host.org> wrote", "when a<b and c>d", "x <i or y=1 > z", "AT&T, R&D; &notes;",
        "the <table> of <name>", "i <3 you ->", "M</O>H<A 4X=Z>", "<"}) {
    std::string cleaned = text;
    WordRules markup_only;
    markup_only.clean = false;
    clean_text(cleaned, markup_only);
    EXPECT_EQ(cleaned, text);
  }
  EXPECT_EQ(spaced_words("if low<high then stop<br>add a <script> here"),
            "if low high then stop add here");
}

TEST(Html, EntitiesAreDecodedWithNoTagInSight) {
  EXPECT_EQ(spaced_words("salt &amp; caf&eacute; &gt; &alpha;&beta; isn&#146;t &#x66;og&hellip;"),
            "salt café αβ isn't fog");
  EXPECT_EQ(spaced_words("salt&amp;nbsp;fog &amp;amp; <i>sea</i>"), "salt fog sea");
  EXPECT_EQ(spaced_words("salt &amp;amp; fog"), "salt fog");
}

TEST(Html, TheRulesSayWhatIsDropped) {
  const std::string text = "<div id=top>sea &amp; www.fog.org</div>";
  WordRules rules;
  EXPECT_EQ(spaced_words(text, rules), "sea");
  rules.clean = false;
  EXPECT_EQ(spaced_words(text, rules), "sea www fog org");
  rules.strip = true;
  EXPECT_EQ(spaced_words(text, rules), "sea");
  EXPECT_EQ(spaced_words("<unknown>sea", rules), "sea");
  const std::string_view all = "div id top sea amp www fog org div";
  EXPECT_EQ(spaced_words(text, for_clean_text(rules)), all);
  EXPECT_EQ(spaced_words(text, testing::first_rules()), all);
}

TEST(Html, DeepOrBadNestingIsHarmless) {
  EXPECT_EQ(spaced_words(repeated_markup("<div id=a><b id=b>", 30000) + "deep"), "deep");
  EXPECT_EQ(spaced_words("<table><svg><select><i><p>one</i></table><math></p>two"), "one two");
  EXPECT_EQ(spaced_words("<p id=a>one&#4294967295;two"), "one two");
}

TEST(Html, ATagWithCountlessAttributesIsKeptFromGumbo) {
  std::string tag = "<br title='<b>' ";
  for (int i = 0; i < 2000; ++i) tag += "a" + std::to_string(i) + ' ';
  EXPECT_TRUE(is_too_much_for_gumbo("<!-- <br a=\" -->" + tag + ">"));
  EXPECT_FALSE(is_too_much_for_gumbo("<br d='" + repeated_markup("m1 2 ", 2000) + "'>"));
  EXPECT_FALSE(is_too_much_for_gumbo(repeated_markup("<br a=1 b c='2'>some text", 2000)));
  EXPECT_EQ(spaced_words("<p id=a " + repeated_markup("spam ", 2000) + ">sea&amp;fog</p>"),
            "sea fog");
}

TEST(Html, TheStartOfAPageIsFoundPastALongHead) {
  const std::string page = "<html><script>" + repeated_markup("spam(); ", 3000) + "</script>" +
                           repeated_markup("  <p class=spam>é</p>", 3000);
  EXPECT_EQ(clean_start(page, 8, {}), "\né\né\n");
}

TEST(Html, AnyJumbleOfMarkupGivesValidText) {
  constexpr std::array kParts = {
      "<",          ">",          "</",      "<!",     "<!--",  "-->",    "<?",       "<![CDATA[",
      "<!doctype ", "public",     "/",       "=",      "'",     "\"",     " ",        "\v",
      "\r",         "&",          "&#",      "&#x",    "ffff",  "9999",   ";",        "amp",
      "é",          "a",          "b",       "p",      "svg",   "script", "<script>", "</script>",
      "<style",     "<template>", "<select", "<table", "<p a='"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 5000; ++trial) {
    std::string text;
    for (int part = 0; part < 25; ++part) text += kParts[random() % kParts.size()];
    std::string stripped = text;
    html_to_text(stripped);
    ASSERT_TRUE(simdjson::validate_utf8(stripped)) << text;
  }
}

}  // namespace
}  // namespace ldatrain::corpus
