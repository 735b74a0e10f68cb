#include "corpus/text/spelling.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/text/code_points.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::string_view kDotlessI = "ı";
constexpr std::string_view kDotAbove = "\u0307";

bool is_optional_mark(std::int32_t code) {
  constexpr std::int32_t kSoftHyphen = 0xad;
  constexpr std::int32_t kTatweel = 0x640;
  const bool is_hebrew_or_arabic = code >= 0x590 && code < 0x700;
  return code == kSoftHyphen || code == kTatweel || code == 0x6e5 || code == 0x6e6 ||
         (is_hebrew_or_arabic && u_charType(code) == U_NON_SPACING_MARK);
}

/// Empty if `code` is plain already.
std::string_view plain_form(std::int32_t code) {
  if (code == 0x2018 || code == 0x2bc) return "'";
  if (code == 0x2010) return "-";
  return code == 0x671 ? "\u0627" : "";  // Alef wasla is an alef with a mark.
}

}  // namespace

void simplify_spelling(std::string& word) {
  // The first bytes of all the characters concerned.
  const auto is_suspect = [](char c) {
    return c == '\xc2' || c == '\xca' || c == '\xcc' || (c >= '\xd6' && c <= '\xdb') || c == '\xe2';
  };
  if (std::ranges::none_of(word, is_suspect)) return;
  std::string out;
  for (std::size_t at = 0; at < word.size();) {
    const std::size_t start = at;
    const std::int32_t code = next_code_point(word, at);
    const std::string_view bytes = std::string_view(word).substr(start, at - start);
    if (is_optional_mark(code) || (bytes == kDotAbove && out.ends_with('i'))) continue;
    out += plain_form(code).empty() ? bytes : plain_form(code);
  }
  word = std::move(out);
}

void lower_turkish_i(std::string& text) {
  if (text.find('I') == std::string::npos) return;
  std::string out;
  std::string_view rest = text;
  for (std::size_t at = rest.find('I'); at != std::string_view::npos; at = rest.find('I')) {
    out += rest.substr(0, at);
    rest.remove_prefix(at);
    const std::string_view letters(rest.begin(), std::ranges::find_if_not(rest, is_letter));
    rest.remove_prefix(letters.size());
    const bool is_name = rest.size() > 1 && rest[0] == '-' && is_digit(rest[1]);
    for (const char& c : letters) {
      const bool is_dotted = &c == &letters.back() && rest.starts_with(kDotAbove);
      out += c == 'I' && !is_name && !is_dotted ? kDotlessI : std::string_view(&c, 1);
    }
  }
  text = std::move(out += rest);
}

void mend_gershayim(std::string& text) {
  constexpr char kHebrewLead = '\xd7';
  if (text.find(kHebrewLead) == std::string::npos) return;
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_inside = text[at] == '"' && at >= 2 && text[at - 2] == kHebrewLead &&
                           at + 1 < text.size() && text[at + 1] == kHebrewLead;
    is_inside ? out += "\u05f4" : out += text[at];
  }
  text = std::move(out);
}

bool has_turkish_casing(std::span<const std::string> documents) {
  std::uint64_t words = 0;
  std::uint64_t telling = 0;
  for (std::string_view rest : documents) {
    for (auto word = take_field(rest); !word.empty(); word = take_field(rest)) {
      ++words;
      if (std::ranges::all_of(word, is_ascii)) continue;
      const auto has = [&](std::string_view part) {
        return word.find(part) != std::string_view::npos;
      };
      telling += has(kDotlessI) || has("İ") || has("I\u0307") || has("ə") || has("Ə") ? 1 : 0;
    }
  }
  // Turkish prose has them in about a third of its words, and English about Turkey in very few.
  return telling > 0 && telling * 12 >= words;
}

bool is_evidently_not_turkish(std::string_view text) {
  constexpr std::size_t kLongEnough = 100;
  // The first bytes of accented Latin letters, and of combining accents.
  const auto is_accent = [](char c) { return c >= '\xc3' && c <= '\xcc'; };
  return text.size() >= kLongEnough && std::ranges::none_of(text, is_accent);
}

}  // namespace ldatrain::corpus
