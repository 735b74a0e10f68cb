#include "corpus/bytes/code_pages.hpp"

#include <uchardet.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <limits>
#include <memory>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

/// The likeliest first, since the first wins a tie.
constexpr std::array<const char*, 7> kLatinPages = {"windows-1252", "windows-1250", "iso-8859-2",
                                                    "windows-1254", "windows-1257", "macintosh",
                                                    "ibm850"};

/// The letters beyond ASCII of one language each.
constexpr std::array<std::u16string_view, 19> kAlphabets = {
    u"àâæçéèêëîïôœùûü",   u"äöüßé",     u"áéíñóúü",     u"áàâãçéêíóôõú", u"àèéìòù",
    u"àçèéíïòóúü",        u"åæøé",      u"åäöé",        u"áæðéíóöúýþ",   u"áčďéěíňóřšťúůýž",
    u"áäčďéíĺľňóôŕšťúýž", u"ąćęłńóśźż", u"áéíóöőúüű",   u"čćđšž",        u"ăâîşţ",
    u"âçğıİîöşü",         u"ąčęėįšųūž", u"āčēģīķļņšūž", u"äöõüšž"};

icu::UnicodeString decode_with(std::string_view bytes, const char* encoding) {
  return {bytes.data(), static_cast<std::int32_t>(bytes.size()), encoding};
}

bool is_utf8_or_binary(std::string_view bytes) {
  std::size_t good = 0;
  std::size_t bad = 0;
  std::size_t controls = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::int32_t code = next_code_point(bytes, at);
    good += code >= 0x80 ? 1 : 0;
    bad += code < 0 ? 1 : 0;
    controls += code >= 0 && is_control(static_cast<char>(std::min(code, 0x7f))) ? 1 : 0;
  }
  return good >= bad || controls > 1 + (bytes.size() / 32);
}

/// How well a character that is no letter fits where it stands.
int symbol_score(char16_t c, bool after_letter, bool before_letter) {
  constexpr std::u16string_view kInsideWords = u"’´–—…\u00a0\u00ad";
  constexpr std::u16string_view kBesideWords = u"‘“”„«»¡¿€£°©®™²•";
  if (u_charType(c) == U_CONTROL_CHAR || c == u'\ufffd') return -4;
  if (kInsideWords.find(c) != std::u16string_view::npos) return 2;
  if (after_letter && before_letter) return -2;
  const bool alone = !after_letter && !before_letter;
  return alone || kBesideWords.find(c) != std::u16string_view::npos ? 2 : 0;
}

/// High if the letters are all of one alphabet, and capitals and symbols stand where they belong.
std::int64_t latin_score(const icu::UnicodeString& text) {
  std::int64_t score = 0;
  std::array<std::int64_t, kAlphabets.size()> in_alphabet{};
  for (std::int32_t i = 0; i < text.length(); ++i) {
    const char16_t c = text[i];
    if (c < 0x80) continue;
    if (u_isalpha(c) == 0) {
      score += symbol_score(c, u_isalpha(text[i - 1]) != 0, u_isalpha(text[i + 1]) != 0);
    } else if (u_isupper(c) != 0 && u_islower(text[i - 1]) != 0) {
      score -= 2;
    } else {
      ++score;
      const char16_t lower = c == u'İ' ? c : static_cast<char16_t>(u_tolower(c));
      for (std::size_t a = 0; a < kAlphabets.size(); ++a) {
        in_alphabet[a] += kAlphabets[a].find(lower) != std::u16string_view::npos ? 1 : 0;
      }
    }
  }
  return score + std::ranges::max(in_alphabet);
}

std::string best_latin_page(std::string_view bytes) {
  const char* best = kLatinPages.front();
  std::int64_t best_score = std::numeric_limits<std::int64_t>::min();
  for (const char* page : kLatinPages) {
    const std::int64_t score = latin_score(decode_with(bytes, page));
    if (score <= best_score) continue;
    best = page;
    // The first code page is far commoner, so a few foreign names must not outweigh it.
    best_score = score + (page == kLatinPages.front() ? score / 16 : 0);
  }
  return best;
}

/// Other scripts have their bytes beyond ASCII in runs; Latin text has them here and there.
bool comes_in_runs(std::string_view bytes) {
  std::size_t high = 0;
  std::size_t runs = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (is_ascii(bytes[i])) continue;
    ++high;
    runs += i == 0 || is_ascii(bytes[i - 1]) ? 1 : 0;
  }
  return high >= 6 && high * 2 > runs * 3;
}

/// Empty unless uchardet finds a script other than Latin.
std::string other_script_page(std::string_view bytes) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  const std::string found = ascii_lower(uchardet_get_charset(detector.get()));
  // Where Windows has its own superset of an encoding, most files use that.
  constexpr std::array<std::array<std::string_view, 2>, 17> kPages = {
      {{"windows-1251", ""},
       {"koi8-r", ""},
       {"ibm866", ""},
       {"iso-8859-5", ""},
       {"mac-cyrillic", "x-mac-cyrillic"},
       {"windows-1253", ""},
       {"iso-8859-7", ""},
       {"windows-1255", ""},
       {"iso-8859-8", "windows-1255"},
       {"windows-1256", ""},
       {"tis-620", "windows-874"},
       {"gb18030", ""},
       {"big5", ""},
       {"shift_jis", ""},
       {"euc-jp", ""},
       {"euc-kr", "windows-949"},
       {"uhc", "windows-949"}}};
  for (const auto& [name, extended] : kPages) {
    if (name == found) return std::string(extended.empty() ? name : extended);
  }
  return {};
}

std::string example_word(std::string_view bytes, const std::string& encoding) {
  std::string text;
  decode_with(bytes, encoding.c_str()).toUTF8String(text);
  std::string_view rest = text;
  std::string_view word = take_field(rest);
  while (!rest.empty() && std::ranges::all_of(word, is_ascii)) word = take_field(rest);
  return std::string(word);
}

}  // namespace

std::optional<CodePageGuess> guess_code_page(std::string_view bytes) {
  if (is_utf8_or_binary(bytes)) return std::nullopt;
  std::string encoding = comes_in_runs(bytes) ? other_script_page(bytes) : "";
  if (encoding.empty()) encoding = best_latin_page(bytes);
  return CodePageGuess{encoding, example_word(bytes, encoding)};
}

}  // namespace ldatrain::corpus
