#include "corpus/formats/office/web_page.hpp"

#include <simdjson.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <cstdint>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/code_pages.hpp"
#include "corpus/bytes/transcode.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kPageHeadBytes = std::size_t{1} << 16;

/// The value of the first `key` in a tag that starts with `tag`.
std::string declared_value(std::string_view head, std::string_view tag, std::string_view key) {
  for (auto at = head.find(tag); at != std::string_view::npos; at = head.find(tag)) {
    head.remove_prefix(at);
    std::string_view inside = take_until(head, '>');
    const std::size_t found = inside.find(key);
    if (found == std::string_view::npos) continue;
    inside.remove_prefix(found + key.size());
    inside.remove_prefix(std::min(inside.find_first_not_of(" \t\r\n=\"'"), inside.size()));
    const auto is_of_name = [](char c) {
      return is_letter(c) || is_digit(c) || c == '-' || c == '_';
    };
    return {inside.begin(), std::ranges::find_if_not(inside, is_of_name)};
  }
  return {};
}

/// Empty unless the page declares a legacy encoding that is known.
std::string declared_charset(std::string_view bytes) {
  const std::string head = ascii_lower(bytes.substr(0, kPageHeadBytes));
  std::string name = declared_value(head, "<meta", "charset");
  if (name.empty()) name = declared_value(head, "<?xml", "encoding");
  // Browsers read these as their supersets, so pages rely on that.
  if (name == "iso-8859-1" || name == "latin1" || name.ends_with("ascii")) return "windows-1252";
  if (name == "iso-8859-9") return "windows-1254";
  if (name == "gb2312" || name == "gbk") return "gb18030";
  if (name == "euc-kr") return "windows-949";
  return !name.starts_with("utf") && is_known_encoding(name) ? name : "";
}

}  // namespace

bool is_web_page(std::string_view head) {
  if (head.starts_with("\xef\xbb\xbf")) head.remove_prefix(3);
  if (!trim(head).starts_with('<')) return false;
  const std::string lower = ascii_lower(head);
  std::string_view rest = trim(lower);
  while (rest.starts_with("<?") || rest.starts_with("<!--")) {
    const std::string_view closer = rest[1] == '?' ? ">" : "-->";
    const std::size_t end = rest.find(closer);
    if (end == std::string_view::npos) return false;
    rest = trim(rest.substr(end + closer.size()));
  }
  const std::string_view opening = rest.starts_with("<html") ? "<html" : "<!doctype html";
  if (!rest.starts_with(opening)) return false;
  const bool ends_in_first_line = take_until(rest, '\n').ends_with("</html>");
  if (ends_in_first_line && !rest.empty() && !trim(rest).starts_with("<!--")) return false;
  return !rest.starts_with(opening) && rest.find("\n" + std::string(opening)) == std::string::npos;
}

std::string decode_web_page(std::string bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark_size = 0;
  const char* const marked = ucnv_detectUnicodeSignature(
      bytes.data(), static_cast<std::int32_t>(bytes.size()), &mark_size, &status);
  if (marked != nullptr && std::string_view(marked) != "UTF-7") {
    return to_utf8_leniently(std::string_view(bytes).substr(static_cast<std::size_t>(mark_size)),
                             marked);
  }
  if (!encoding.empty()) return to_utf8_leniently(bytes, encoding);
  // A page that was saved again as UTF-8 often keeps its old declaration. ISO 2022 is all ASCII,
  // but it has escape codes.
  if (simdjson::validate_utf8(bytes) && bytes.find('\x1b') == std::string::npos) return bytes;
  std::string charset = declared_charset(bytes);
  if (charset.empty())
    charset = guess_code_page(bytes).value_or(CodePageGuess{"UTF-8", ""}).encoding;
  return to_utf8_leniently(bytes, charset);
}

}  // namespace ldatrain::corpus
