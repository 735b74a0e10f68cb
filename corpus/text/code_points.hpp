#pragma once

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

/// Appends a space for a control character, and for a number that is no character.
inline void append_code_point(std::string& text, std::uint32_t code) {
  if (code < ' ' || code > 0x10ffff || U_IS_SURROGATE(code)) code = ' ';
  std::array<char, 4> bytes{};
  std::size_t size = 0;
  U8_APPEND_UNSAFE(bytes, size, code);  // NOLINT: the macro's body is ICU's
  text.append(bytes.data(), size);
}

/// The code point that starts at `at`; 0 at the end.
inline std::int32_t code_point_at(std::string_view text, std::size_t at) {
  return at < text.size() ? next_code_point(text, at) : 0;
}

/// Whether `code` is a letter or a mark of a script whose words end at spaces. Korean does not
/// count, since its particles follow a name with no space.
inline bool is_spaced_letter(std::int32_t code) {
  if (code < 0x80) return code > 0 && is_letter(static_cast<char>(code));
  if ((U_GET_GC_MASK(code) & (U_GC_L_MASK | U_GC_M_MASK)) == 0) return false;
  const std::int32_t kind = u_getIntPropertyValue(code, UCHAR_LINE_BREAK);
  return kind == U_LB_ALPHABETIC || kind == U_LB_HEBREW_LETTER || kind == U_LB_COMBINING_MARK ||
         kind == U_LB_AMBIGUOUS || (code >= 0x900 && code < 0xe00);
}

inline bool is_spaced_letter_or_digit(std::int32_t code) {
  return (code >= '0' && code <= '9') || is_spaced_letter(code);
}

/// The end of the run of code points from `at` on that `belongs` accepts.
template <class Belongs>
std::size_t run_end(std::string_view text, std::size_t at, const Belongs& belongs) {
  for (std::size_t next = at; at < text.size() && belongs(next_code_point(text, next));) at = next;
  return at;
}

/// The start of such a run that ends at `at`.
template <class Belongs>
std::size_t run_start(std::string_view text, std::size_t at, const Belongs& belongs) {
  while (at > 0) {
    std::size_t before = at - 1;
    while (before > 0 && U8_IS_TRAIL(text[before])) --before;
    if (!belongs(code_point_at(text, before))) break;
    at = before;
  }
  return at;
}

}  // namespace ldatrain::corpus
