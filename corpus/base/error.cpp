#include "corpus/base/error.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

InputError::InputError(std::string_view file, std::uint64_t line, std::string_view problem)
    : std::runtime_error(fmt::format("{}:{}: {}", file, line, problem)) {}

std::string printable(std::string_view text) {
  std::string out;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    const std::int32_t code = next_code_point(text, at);
    const std::string_view bytes = text.substr(start, at - start);
    if (code >= 0 && u_charType(code) != U_CONTROL_CHAR) {
      out += bytes;
      continue;
    }
    for (const char byte : bytes) out += fmt::format("\\x{:02x}", static_cast<std::uint8_t>(byte));
  }
  return out;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::size_t end = 0;
  while (end < text.size() && end < kLongest) next_code_point(text, end);
  return fmt::format("'{}{}'", printable(text.substr(0, end)), end < text.size() ? "..." : "");
}

std::string quoted_list(std::span<const std::string> names) {
  constexpr std::size_t kMost = 20;
  std::string out;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == kMost) return out + ", ...";
    out += (i == 0 ? "" : ", ") + in_quotes(names[i]);
  }
  return out;
}

}  // namespace ldatrain::corpus
