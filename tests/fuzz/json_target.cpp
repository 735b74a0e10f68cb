#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_json(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = (choice & 1) != 0 ? Format::kJson : Format::kJsonl;
  if ((choice & 2) != 0) source.text_fields = {"a.b"};
  if ((choice & 4) != 0) source.records = "r.s";
  if ((choice & 8) != 0) source.trained_on = {.text = {"post"}, .id = "n", .records = "data"};
  load_bytes(bytes, source);
}

Seeds json_seeds() {
  return {
      R"(0{"id": 1, "text": "caf\u00e9 \ud83d", "year": 1.5e3})"
      "\n"
      R"({"text": ["red", null], "a": {}, "n": NaN})"s,
      R"(1[{"post": "red \" } fox",)"
      "\n"
      R"("ok": true}, "jay", null])"s,
      R"(7{"r": {"s": [{"a": {"b": ["red", "fox"]}, "_id": {"$oid": "5f"}}]}})",
      R"(8{"data": [{"n": 1, "post": "red fox"}], "includes": {"users": [{"name": "A"}]}})",
      R"(1{"n": {"0": 1, "1": 2}, "text": {"0": "red fox", "1": "jay"}})",
      R"(1{"columns": ["n", "text"], "index": [0], "data": [[1, "red fox"]]})",
      R"(1{"n": [1, 2], "text": ["red fox", "jay"]})",
      R"(1{"train": [{"text": "red fox"}], "test": [{"text": "jay"}]})",
      R"(1{"d1": {"text": "RT", "retweeted_status": {"full_text": "red fox"}}})",
      R"(1window.YTD.tweets.part0 = [{"tweet": {"full_text": "red fox"}}])",
      R"(1{"kind": "L", "data": {"children": [{"kind": "t", "data": {"parent_id": "a",)"
      R"("body": "red fox", "replies": {"data": {"children": [{"data": {"body": "jay"}}]}}}}]}})"s};
}

const Registration kJson({"json", run_json, json_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
