#include "lda/mallet/properties.hpp"

#include <unicode/unistr.h>

#include <algorithm>
#include <charconv>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::mallet {
namespace {

/// A backslash before any other character is dropped, so a pattern needs two for each of its own.
std::string unescaped(std::string_view text, const corpus::LineReader& lines) {
  constexpr std::string_view kLetters = "tnrf";
  constexpr std::u16string_view kControls = u"\t\n\r\f";
  icu::UnicodeString wide;
  for (std::size_t at = 0; at < text.size();) {
    const bool is_escape = text[at] == '\\' && at + 1 < text.size();
    if (is_escape) ++at;
    if (is_escape && text[at] == 'u') {
      const std::string_view digits = text.substr(at + 1, 4);
      std::uint16_t unit = 0;
      if (digits.size() != 4 ||
          std::from_chars(digits.begin(), digits.end(), unit, 16).ptr != digits.end())
        lines.fail("\\u needs four hexadecimal digits; write a backslash twice, or use / in paths");
      wide.append(static_cast<char16_t>(unit));
      at += 5;
    } else if (is_escape && kLetters.find(text[at]) != std::string_view::npos) {
      wide.append(kControls[kLetters.find(text[at++])]);
    } else {
      wide.append(corpus::next_code_point(text, at));
    }
  }
  std::string result;
  return wide.toUTF8String(result);
}

bool is_continued(std::string_view line) {
  return (line.size() - (line.find_last_not_of('\\') + 1)) % 2 == 1;
}

}  // namespace

std::vector<Property> read_properties(const std::filesystem::path& file) {
  corpus::LineReader lines(file);
  std::vector<Property> properties;
  std::string buffer;
  for (std::string_view line; corpus::next_filled(lines, line);) {
    if (line.starts_with('#') || line.starts_with('!')) continue;
    const std::uint64_t first_line = lines.line_number();
    std::string whole(corpus::trim(corpus::with_plain_spaces(line, buffer)));
    while (is_continued(whole)) {
      whole.pop_back();
      if (!lines.next(line)) break;
      whole += corpus::trim(line);
    }
    if (whole.empty()) continue;
    const std::size_t key_end = std::min(whole.find_first_of("=: \t\f"), whole.size());
    std::string_view value = corpus::trim(std::string_view(whole).substr(key_end));
    if (value.starts_with('=') || value.starts_with(':')) value = corpus::trim(value.substr(1));
    properties.push_back({whole.substr(0, key_end), unescaped(value, lines), first_line});
  }
  return properties;
}

}  // namespace ldatrain::mallet
