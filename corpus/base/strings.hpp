#pragma once

#include <unicode/utf8.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ldatrain::corpus {

constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_ascii(char c) { return static_cast<std::uint8_t>(c) < 0x80; }
constexpr bool is_control(char c) { return is_ascii(c) && c < ' ' && !is_space(c); }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

constexpr bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

/// `line`, or its copy in `buffer` with spaces for the no-break spaces that a web page leaves.
inline std::string_view with_plain_spaces(std::string_view line, std::string& buffer) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  std::size_t at = line.find(kNoBreakSpace);
  if (at == std::string_view::npos) return line;
  for (buffer.clear(); at != std::string_view::npos; at = line.find(kNoBreakSpace)) {
    (buffer += line.substr(0, at)) += ' ';
    line.remove_prefix(at + kNoBreakSpace.size());
  }
  return buffer += line;
}

inline std::string ascii_lower(std::string_view text) {
  std::string out(text);
  std::ranges::transform(out, out.begin(), to_lower);
  return out;
}

/// Removes and returns the first run of non-spaces of `rest`; empty when there is none.
inline std::string_view take_field(std::string_view& rest) {
  while (!rest.empty() && is_space(rest.front())) rest.remove_prefix(1);
  const auto size = static_cast<std::size_t>(std::ranges::find_if(rest, is_space) - rest.begin());
  const std::string_view field = rest.substr(0, size);
  rest.remove_prefix(size);
  return field;
}

/// Removes and returns what comes before the first `end` of `rest`, or all of it. `end` goes too.
inline std::string_view take_until(std::string_view& rest, char end) {
  const std::string_view taken = rest.substr(0, rest.find(end));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

/// The number that all of `text` spells, in any locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

/// Decodes the code point at `at` and steps past it. Negative for invalid UTF-8.
inline std::int32_t next_code_point(std::string_view text, std::size_t& at) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  UChar32 code = 0;
  U8_NEXT(bytes, at, text.size(), code);  // NOLINT: the macro's body is ICU's
  return code;
}

}  // namespace ldatrain::corpus
