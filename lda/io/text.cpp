#include "lda/io/text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {

std::string_view name_of_topic(const Model& model, std::size_t topic) {
  return topic < model.topic_names.size() ? model.topic_names[topic] : std::string_view();
}

std::string decimal(std::optional<double> value, int decimals, std::string_view unset) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : std::string(unset);
}

std::string json_string(std::string_view text, std::size_t most) {
  std::string out = "\"";
  std::size_t at = 0;
  while (at < text.size() && at < most) {
    const std::size_t start = at;
    const std::int32_t code = corpus::next_code_point(text, at);
    if (code < ' ' || code == '<' || (code >= 0x7f && code < 0xa0)) {
      out += fmt::format("\\u{:04x}", code < 0 ? 0xfffd : code);
      continue;
    }
    if (code == '"' || code == '\\') out += '\\';
    out += text.substr(start, at - start);
  }
  out += at < text.size() ? "…\"" : "\"";
  return out;
}

std::string json_number(std::optional<double> value, int digits) {
  return value && std::isfinite(*value) ? fmt::format("{:.{}g}", *value, digits) : "null";
}

std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string out = "{";
  for (const auto& [key, value] : members) {
    if (out.size() > 1) out += ',';
    out.append(json_string(key)).append(":").append(value);
  }
  out += '}';
  return out;
}

}  // namespace ldatrain::lda
