#include "lda/mallet/java_text.hpp"

#include <fmt/format.h>
#include <unicode/locid.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "corpus/base/strings.hpp"

namespace ldatrain::mallet {

void append_double(std::string& out, double value) {
  if (std::isnan(value)) {
    out += "NaN";
    return;
  }
  if (std::isinf(value)) {
    out += value < 0 ? "-Infinity" : "Infinity";
    return;
  }
  const bool is_plain = value == 0 || (std::abs(value) >= 1e-3 && std::abs(value) < 1e7);
  std::array<char, 32> room{};
  char* const end =
      std::to_chars(room.begin(), room.end(), value,
                    is_plain ? std::chars_format::fixed : std::chars_format::scientific)
          .ptr;
  std::string_view exponent(room.data(), end);
  const std::string_view digits = corpus::take_until(exponent, 'e');
  out += digits;
  if (digits.find('.') == std::string_view::npos) out += ".0";
  if (!is_plain) (out += 'E') += std::to_string(corpus::parse_number<int>(exponent).value_or(0));
}

std::string java_double(double value) {
  std::string text;
  append_double(text, value);
  return text;
}

std::string short_decimal(double value) {
  std::string text = fmt::format("{:.5f}", value);
  const std::size_t point = text.find('.');
  if (point == std::string::npos) return java_double(value);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  const std::size_t first_digit = text.starts_with('-') ? 1 : 0;
  for (std::size_t at = point; at > first_digit + 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

void make_lower(std::string& text) {
  if (std::ranges::all_of(text, corpus::is_ascii)) {
    std::ranges::transform(text, text.begin(), corpus::to_lower);
    return;
  }
  icu::UnicodeString wide = icu::UnicodeString::fromUTF8(text);
  text.clear();
  wide.toLower(icu::Locale::getRoot()).toUTF8String(text);
}

std::size_t utf16_length(std::string_view text) {
  std::size_t units = 0;
  for (std::size_t at = 0; at < text.size();)
    units += corpus::next_code_point(text, at) > 0xffff ? 2 : 1;
  return units;
}

}  // namespace ldatrain::mallet
