#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_json(std::string_view bytes) {
  corpus::Source source;
  source.format = (take_choice(bytes) & 1) != 0 ? Format::kJson : Format::kJsonl;
  load_bytes(bytes, source);
}

Seeds json_seeds() {
  return {R"(0{"id": 1, "text": "caf\u00e9 \ud83d", "year": 1.5e3})"
          "\n"
          R"({"text": ["red", null], "a": {}})",
          R"(1[{"post": "red \" } fox",)"
          "\n"
          R"("ok": true}, "jay"])"};
}

const Registration kJson({"json", run_json, json_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
