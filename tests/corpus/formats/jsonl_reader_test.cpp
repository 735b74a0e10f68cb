#include "tests/support/records.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::mentions;
using ::testing::Pair;

class JsonRecords : public testing::WithRecords {
 protected:
  /// Takes ' for ", so that the JSON is easy to write.
  std::vector<std::string> json(std::string text, const std::string& name = "a.json") {
    std::ranges::replace(text, '\'', '"');
    return read(name, text);
  }
};

TEST_F(JsonRecords, TheFirstRecordDoesNotDecide) {
  EXPECT_THAT(json("{'link': 'https://example.org/a/b', 'n': 1}\n{'said': null}\n{'said': ''}\n"
                   "{'link': 'https://example.org/c/d', 'said': 'the red fox'}\n",
                   "a.jsonl"),
              ElementsAre("", "", "", "the red fox"));
  EXPECT_THAT(warnings,
              ElementsAre(mentions("a.jsonl", "2 of 4 records lack", "'said'", "line 1")));
}

TEST_F(JsonRecords, RecordsAreFoundInWrappersAndPages) {
  const std::string a = "{'id': 'a', 'fields': {'body': 'red fox'}, 'by': {'name': 'Ada'}}";
  const std::string b = "{'id': 'b', 'fields': {'body': 'blue jay'}}";
  const auto page = [](const std::string& items) {
    return "{'id': 9, 'response': {'status': 'ok', 'stories': [" + items + "]}}";
  };
  const std::vector<std::string> texts = {
      page(a + ",\n" + b),
      "[" + page("") + "," + page(a) + "," + page(b) + "]",
      page(a) + "\n" + page(b) + "\n",
      page(a) + page(b),
      "[" + a + "]\n[" + b + "]\n",
      "[[" + a + "], [" + b + "]]",
      "{'books': [{'title': 'Birds', 'items': [" + a + "," + b + "]}]}",
      "{'train': [" + a + "], 'test': [" + b + "]}",
  };
  for (const std::string& text : texts) {
    for (const char* name : {"a.json", "a.jsonl", "piped"}) {
      EXPECT_THAT(json(text, name), ElementsAre("a: red fox", "b: blue jay")) << text << name;
      EXPECT_THAT(fields.text, ElementsAre("fields.body"));
      EXPECT_THAT(first.fields, Contains(Pair("by.name", "Ada")));
    }
  }
}

TEST_F(JsonRecords, ARecordWithAListIsNoPage) {
  const std::string posts =
      "{'id': 1, 'text': 'fox', 'comments': [{'id': 3, 'body': 'what a fine red fox'}]}\n"
      "{'id': 2, 'text': 'jay', 'comments': [{'id': 4, 'body': 'so blue'}, {'body': 'yes'}]}\n";
  EXPECT_THAT(json(posts), ElementsAre("1: fox", "2: jay"));
  source.text_fields = {"comments.body"};
  EXPECT_THAT(json(posts), ElementsAre("1: what a fine red fox", "2: so blue yes"));
  source.text_fields = {};
  source.records = "comments";
  EXPECT_THAT(json(posts), ElementsAre("3: what a fine red fox", "4: so blue", "yes"));
}

TEST_F(JsonRecords, PathsMayBeNamed) {
  const std::string text =
      "{'news': [{'m': {'no': 5}, 'a': {'b': 'red fox'}, 'c': 'owl'}], 'n': 2,"
      " 'blogs': [{'m': {'no': 6}, 'a': {'b': 'blue jay'}}]}";
  json(text);
  EXPECT_THAT(warnings, ElementsAre(mentions("'news'", "'blogs'", "corpus.records")));
  source.records = "news";
  source.id_field = "m.no";
  source.text_fields = {"c", "news.a.b"};
  EXPECT_THAT(json(text), ElementsAre("5: owl red fox"));
  const Fields trained = fields;
  EXPECT_EQ(trained, (Fields{{"c", "a.b"}, "m.no", "news"}));
  source.text_fields = {"a.x"};
  EXPECT_THAT(testing::refusal([&] { json(text); }), mentions("no field 'a.x'", "'a.b'"));
  source.records = "new";
  EXPECT_THAT(testing::refusal([&] { json(text); }), mentions("nothing is at 'new'"));
  source = {};
  source.trained_on = trained;
  EXPECT_THAT(json(text), ElementsAre("5: owl red fox"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(JsonRecords, EveryOrientOfADataFrameIsRead) {
  for (const char* text : {
           "{'year': {'0': 1999, '1': 2004}, 'said': {'0': 'red fox', '1': 'blue jay'}}",
           "{'0': {'year': 1999, 'said': 'red fox'}, '1': {'year': 2004, 'said': 'blue jay'}}",
           "{'columns': ['year', 'said'], 'index': [0, 1],"
           " 'data': [[1999, 'red fox'], [2004, 'blue jay']]}",
           "{'n': 2, 'pages': {'0': {'year': 1999, 'said': 'red fox'}, '1': {'said': 'blue jay'}}}",
       }) {
    EXPECT_THAT(json(text), ElementsAre("0: red fox", "1: blue jay")) << text;
    EXPECT_THAT(first.fields, ElementsAre(Pair("year", "1999"))) << text;
  }
  for (const char* text : {
           "[[1999, 'red fox'], [NaN, 'blue jay']]",
           "{'year': [1999, 2004], 'said': ['red fox', 'blue jay']}",
           "{'schema': {'fields': [{'name': 'said', 'type': 'string'}], 'primaryKey': ['index']},"
           " 'data': [{'index': 0, 'said': 'red fox'}, {'index': 1, 'said': 'blue jay'}]}",
           "[['red', 'fox'], ['blue', 'jay']]",
       }) {
    EXPECT_THAT(json(text), ElementsAre("red fox", "blue jay")) << text;
  }
  EXPECT_THAT(json("{'d1': 'red fox', 'd2': null}"), ElementsAre("d1: red fox", "d2:"));
  EXPECT_THAT(json("{'text': {'x': 'fox', 'y': 'jay'}, 'n': {'x': 1, 'y': 2}}"),
              ElementsAre("x: fox", "y: jay"));
  EXPECT_THAT(json("['fox', null, 'jay']"), ElementsAre("fox", "", "jay"));
}

TEST_F(JsonRecords, AListOfStringsIsMarkedForTheTokenizer) {
  json("{'tokens': ['new york', 'c++']}", "a.jsonl");
  EXPECT_EQ(first.text, "new york\vc++\v");
}

TEST_F(JsonRecords, TweetsAreReadWhole) {
  const std::string user = "'user': {'id': 7, 'description': 'I write about birds all day long'}";
  EXPECT_THAT(
      json("{'id': 1, 'text': 'red f', 'extended_tweet': {'full_text': 'red fox'}, " + user +
           "}\n" + "{'id': 2, 'text': 'RT bl', 'retweeted_status': {'full_text': 'blue jay'}, " +
           user + "}"),
      ElementsAre("1: red fox", "2: blue jay"));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(json("{'data': [{'id': '1', 'text': 'red f', 'note_tweet': {'text': 'red fox'}}],"
                   " 'includes': {'tweets': [{'id': '5', 'text': 'the blue jay sings all day'}]}}"),
              ElementsAre("1: red fox"));
  EXPECT_THAT(json("{'data': [{'text': 'RT bl', 'referenced_tweets': [{'type': 'retweeted', "
                   "'id': '5'}]}], 'includes': {'tweets': [{'id': '5', 'text': 'blue jay'}]}}"),
              ElementsAre("blue jay"));
  std::string quoted = "{'id': '9', 'text': 'an owl hunts at night'}";
  for (int i = 0; i < 20; ++i) quoted += ", {'id': '5', 'text': 'the blue jay sings all day'}";
  const std::string includes = "'includes': {'tweets': [" + quoted + "]}}\n";
  EXPECT_THAT(json("{'data': [{'id': '1', 'text': 'red fox'}], " + includes),
              ElementsAre("1: red fox"));
  EXPECT_THAT(json("{'data': {'id': '1', 'text': 'red fox'}, " + includes +
                   "{'data': {'id': '2', 'text': 'grey wolf'}, " + includes),
              ElementsAre(::testing::EndsWith("red fox"), ::testing::EndsWith("grey wolf")));
  EXPECT_THAT(json("window.YTD.tweets.part0 = [\n{'tweet': {'id': '1', 'full_text': 'red fox'}}\n]",
                   "tweets.js"),
              ElementsAre("1: red fox"));
}

TEST_F(JsonRecords, PostsOfOtherSitesAreRead) {
  const auto listing = [](const std::string& items) {
    return "{'kind': 'Listing', 'data': {'after': null, 'children': [" + items + "]}}";
  };
  const auto thing = [](const std::string& data) {
    return "{'kind': 't', 'data': {" + data + "}}";
  };
  const std::string reply =
      thing("'id': 'c', 'parent_id': 'b', 'body': '[deleted]', 'replies': ''");
  const std::string more = thing("'id': 'm', 'parent_id': 'a', 'count': 3, 'children': ['x']");
  const std::string comment =
      thing("'id': 'b', 'parent_id': 'a', 'body': 'blue jay', 'replies': " + listing(reply));
  EXPECT_THAT(json("[" + listing(thing("'id': 'a', 'selftext': 'red fox'")) + "," +
                   listing(comment + "," + more) + "]"),
              ElementsAre("a: red fox", "b: blue jay", "c:"));
  EXPECT_THAT(json("{'title': 'An owl', 'selftext': ''}\n{'title': 'A fox', 'selftext': 'so red'}"),
              ElementsAre("An owl", "A fox so red"));
  EXPECT_THAT(json("[{'id': '1', 'content': '', 'reblog': {'content': 'red fox'}}]"),
              ElementsAre("1: red fox"));
  EXPECT_THAT(json("{'feed': [{'post': {'uri': 'at://1', 'record': {'text': 'red fox'}},"
                   " 'reply': {'parent': {'record': {'text': 'what did you see today'}}}}]}"),
              ElementsAre("at://1: red fox"));
  EXPECT_THAT(json("{'name': 'Birds', 'id': 9, 'messages': [{'id': 1, 'text': 'a jay'},"
                   " {'id': 2, 'text': ['a ', {'type': 'bold', 'text': 'red'}, ' fox']}]}"),
              ElementsAre("1: a jay", "2: a red fox"));
  EXPECT_THAT(json("{'_id': {'$oid': '5f'}, 'text': 'fox'}"), ElementsAre("5f: fox"));
}

TEST_F(JsonRecords, RecordsWithNoTextAreRefused) {
  EXPECT_THAT(testing::refusal([&] { json("[{'x': 1, 'at': {'y': 2}}, {'x': 3}]"); }),
              mentions("no field holds text", "'at.y' has numbers"));
}

}  // namespace
}  // namespace ldatrain::corpus
