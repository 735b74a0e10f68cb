#include "corpus/text/markup.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>

#include "corpus/base/strings.hpp"
#include "corpus/text/code_points.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
using Replacement = std::array<std::string_view, 2>;

bool is_alphanumeric(char c) { return is_letter(c) || is_digit(c); }

std::string numeric_entity(std::string_view digits) {
  const bool hex = digits.starts_with('x') || digits.starts_with('X');
  std::uint32_t code = 0;
  std::from_chars(digits.begin() + (hex ? 1 : 0), digits.end(), code, hex ? 16 : 10);
  std::string text;
  append_code_point(text, code);
  return text;
}

/// What "&name;" stands for, if that can be part of a word or of a tag; else a space.
std::string entity_text(std::string_view name) {
  constexpr std::array<Replacement, 11> kNamed = {{{"lt", "<"},
                                                   {"gt", ">"},
                                                   {"amp", "&"},
                                                   {"apos", "'"},
                                                   {"rsquo", "'"},
                                                   {"shy", ""},
                                                   {"szlig", "ß"},
                                                   {"aelig", "æ"},
                                                   {"oelig", "œ"},
                                                   {"oslash", "ø"},
                                                   {"Oslash", "Ø"}}};
  constexpr std::array<Replacement, 8> kAccents = {{{"grave", "\u0300"},
                                                    {"acute", "\u0301"},
                                                    {"circ", "\u0302"},
                                                    {"tilde", "\u0303"},
                                                    {"uml", "\u0308"},
                                                    {"ring", "\u030a"},
                                                    {"caron", "\u030c"},
                                                    {"cedil", "\u0327"}}};
  if (name.starts_with('#')) return numeric_entity(name.substr(1));
  for (const auto& [known, text] : kNamed) {
    if (name == known) return std::string(text);
  }
  for (const auto& [accent, mark] : kAccents) {
    if (name.substr(1) == accent) return name.front() + std::string(mark);
  }
  return " ";
}

void decode_entities(std::string& text) {
  constexpr std::size_t kLongestName = 10;
  if (text.find('&') == kNowhere) return;
  std::string out;
  out.reserve(text.size());
  std::string_view rest = text;
  for (std::size_t at = rest.find('&'); at != kNowhere; at = rest.find('&')) {
    out += rest.substr(0, at);
    rest.remove_prefix(at + 1);
    const std::size_t end = rest.substr(0, kLongestName).find(';');
    const std::string_view name = rest.substr(0, end == kNowhere ? 0 : end);
    if (name.size() > 1 &&
        std::ranges::all_of(name.substr(name.starts_with('#') ? 1 : 0), is_alphanumeric)) {
      out += entity_text(name);
      rest.remove_prefix(end + 1);
    } else {
      out += '&';
    }
  }
  text = std::move(out += rest);
}

void blank_out(std::string& text, std::size_t begin, std::size_t end) {
  std::fill_n(text.data() + begin, end - begin, ' ');
}

/// Where the URL or address in `run` starts, or its size if it has none.
std::size_t address_start(std::string_view run) {
  const auto back_over = [&](std::size_t at, std::string_view signs) {
    while (at > 0 && (is_alphanumeric(run[at - 1]) || !is_ascii(run[at - 1]) ||
                      signs.find(run[at - 1]) != kNowhere))
      --at;
    return at;
  };
  if (const std::size_t at = run.find("://"); at != kNowhere) return back_over(at, "");
  if (const std::size_t at = run.find("www."); at != kNowhere && back_over(at, "") == at) return at;
  const std::size_t at = run.find('@');
  const std::size_t dot = run.find('.', at);
  if (dot == kNowhere || dot + 1 == run.size() || !is_alphanumeric(run[dot + 1])) return run.size();
  const std::size_t start = back_over(at, "._-+%=:");
  return start < at ? start : run.size();
}

}  // namespace

void blank_tags(std::string& text) {
  if (text.find('<') == kNowhere) return;
  const std::string lower = ascii_lower(text);
  // Once a closing mark is found missing, it is not searched for again.
  std::array<Replacement, 3> blocks = {
      {{"<!--", "-->"}, {"<script", "</script>"}, {"<style", "</style>"}}};
  const auto end_of = [&](std::size_t at) {
    const std::string_view rest = std::string_view(lower).substr(at);
    for (auto& [opener, closer] : blocks) {
      if (closer.empty() || !rest.starts_with(opener)) continue;
      if (const std::size_t end = rest.find(closer); end != kNowhere)
        return at + end + closer.size();
      closer = {};
    }
    const char first = lower[at + 1];
    if (!is_letter(first) && first != '/' && first != '!' && first != '?') return at;
    const std::size_t end = lower.find_first_of("<>", at + 1);
    return end != kNowhere && lower[end] == '>' ? end + 1 : at;
  };
  for (std::size_t at = lower.find('<'); at != kNowhere;) {
    const std::size_t end = end_of(at);
    blank_out(text, at, end);
    at = lower.find('<', std::max(end, at + 1));
  }
}

void blank_addresses(std::string& text) {
  std::size_t start = 0;
  for (std::size_t at = 0; start < text.size();) {
    const std::size_t end = at;
    const std::int32_t code = at < text.size() ? next_code_point(text, at) : 0;
    // Scripts from U+0800 on may go on after an address with no space.
    if (code > ' ' && code < 0x800 && code != '"' && code != '<' && code != '>' && code != 0xa0)
      continue;
    blank_out(text, start + address_start(std::string_view(text).substr(start, end - start)), end);
    start = at;
  }
}

void strip_markup(std::string& text) {
  decode_entities(text);
  blank_tags(text);
  blank_addresses(text);
}

}  // namespace ldatrain::corpus
