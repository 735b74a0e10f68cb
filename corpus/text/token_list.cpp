#include "corpus/text/token_list.hpp"

#include <unicode/utf16.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include "corpus/base/strings.hpp"
#include "corpus/text/code_points.hpp"

namespace ldatrain::corpus {
namespace {

constexpr char kItemEnd = '\v';

bool take_prefix(std::string_view& rest, std::string_view prefix) {
  if (!rest.starts_with(prefix)) return false;
  rest.remove_prefix(prefix.size());
  return true;
}

std::optional<std::uint32_t> take_hex_digits(std::string_view& rest, std::size_t digits) {
  std::uint32_t code = 0;
  const std::string_view hex = rest.substr(0, digits);
  const char* const end = hex.data() + hex.size();
  if (hex.size() < digits || std::from_chars(end - digits, end, code, 16).ptr != end)
    return std::nullopt;
  rest.remove_prefix(digits);
  return code;
}

/// `rest` follows a backslash.
std::optional<std::uint32_t> take_escaped_code(std::string_view& rest) {
  if (take_prefix(rest, "x")) return take_hex_digits(rest, 2);
  if (take_prefix(rest, "U")) return take_hex_digits(rest, 8);
  if (!take_prefix(rest, "u")) return std::nullopt;
  const std::optional<std::uint32_t> code = take_hex_digits(rest, 4);
  if (!code || !U16_IS_LEAD(*code) || !take_prefix(rest, "\\u")) return code;
  const std::uint32_t trail = take_hex_digits(rest, 4).value_or(0);
  return U16_IS_TRAIL(trail) ? U16_GET_SUPPLEMENTARY(*code, trail) : ' ';
}

void take_escape(std::string_view& rest, std::string& item) {
  constexpr std::string_view kControls = "abfnrtv";
  if (const std::optional<std::uint32_t> code = take_escaped_code(rest)) {
    append_code_point(item, *code);
  } else if (!rest.empty()) {
    item += kControls.find(rest.front()) != std::string_view::npos ? ' ' : rest.front();
    rest.remove_prefix(1);
  }
}

/// False if `rest` does not start with a whole string in quotes.
bool take_quoted_item(std::string_view& rest, std::string& item) {
  if (!rest.starts_with('\'') && !rest.starts_with('"')) return false;
  const char quote = rest.front();
  rest.remove_prefix(1);
  while (!rest.empty()) {
    const char c = rest.front();
    rest.remove_prefix(1);
    if (c == quote) return true;
    c == '\\' ? take_escape(rest, item) : item.push_back(c);
  }
  return false;
}

bool take_list_opener(std::string_view& rest) {
  return take_prefix(rest, "[") || take_prefix(rest, "c(") || take_prefix(rest, "list(") ||
         take_prefix(rest, "(") || take_prefix(rest, "{");
}

bool read_bracketed_list(std::string_view rest, std::vector<std::string>& items) {
  if (!rest.ends_with(']') && !rest.ends_with(')') && !rest.ends_with('}')) return false;
  std::size_t depth = 0;
  bool is_list = false;  // ("Hello") is prose in brackets.
  for (; !rest.empty(); rest = trim(rest)) {
    is_list = is_list || rest.starts_with('[') || is_letter(rest.front()) || items.size() > 1;
    if (take_prefix(rest, "character(0)")) continue;
    if (take_list_opener(rest)) {
      ++depth;
    } else if (depth == 0) {
      return false;
    } else if (take_prefix(rest, "]") || take_prefix(rest, ")") || take_prefix(rest, "}")) {
      --depth;
    } else if (!take_prefix(rest, ",") && !take_prefix(rest, "None") && !take_prefix(rest, "NA") &&
               !take_prefix(rest, "nan") && !take_prefix(rest, "null")) {
      take_prefix(rest, "u");  // Python 2
      if (!take_quoted_item(rest, items.emplace_back())) return false;
    }
  }
  return is_list && depth == 0;
}

bool is_sentence(std::string_view item) {
  constexpr std::size_t kMostWords = 5;
  constexpr std::size_t kMostBytes = 90;
  const bool has_full_stop = item.ends_with("。") || item.ends_with("！") || item.ends_with("？");
  if (item.size() > kMostBytes || (has_full_stop && item.size() > std::string_view("。").size()))
    return !item.starts_with("http");
  const bool ends_sentence = item.ends_with('.') || item.ends_with('!') || item.ends_with('?');
  std::size_t words = 0;
  while (!take_field(item).empty()) ++words;
  return words > (ends_sentence ? 1 : kMostWords);
}

}  // namespace

bool read_string_list(std::string_view text, std::vector<std::string>& items) {
  items.clear();
  if (!text.ends_with(kItemEnd) || text.find('\n') != std::string_view::npos)
    return read_bracketed_list(trim(text), items);
  while (!text.empty()) items.emplace_back(take_until(text, kItemEnd));
  return true;
}

// Tokens include an odd long one, and sentences an odd short one.
bool are_tokens(std::span<const std::string> items) {
  return static_cast<std::size_t>(std::ranges::count_if(items, is_sentence)) * 5 <= items.size();
}

bool read_token_list(std::string_view text, std::vector<std::string>& items) {
  return read_string_list(text, items) && are_tokens(items);
}

std::string write_token_list(std::span<const std::string> items) {
  std::string text;
  for (std::string item : items) {
    std::ranges::replace_if(item, is_space, ' ');
    (text += item) += kItemEnd;
  }
  return text;
}

}  // namespace ldatrain::corpus
