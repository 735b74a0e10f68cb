#include <algorithm>

#include "corpus/base/strings.hpp"
#include "corpus/noise/noise.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kNoAddress = std::string_view::npos;
constexpr std::size_t kLongestHost = 255;

bool is_name_part(char c, std::string_view signs) {
  return is_letter(c) || is_digit(c) || signs.find(c) != std::string_view::npos;
}

/// The start of the letters, digits and `signs` that end at `at`.
std::size_t name_before(std::string_view text, std::size_t at, std::string_view signs) {
  const std::size_t least = at - std::min(at, kLongestHost);
  while (at > least && is_name_part(text[at - 1], signs)) --at;
  return at;
}

std::size_t name_after(std::string_view text, std::size_t at, std::string_view signs) {
  const std::size_t most = std::min(text.size(), at + kLongestHost);
  while (at < most && is_name_part(text[at], signs)) ++at;
  return at;
}

/// Scripts from U+0800 on may go on after a link with no space.
std::size_t link_end(std::string_view text, std::size_t at) {
  for (; at < text.size(); ++at) {
    const auto byte = static_cast<std::uint8_t>(text[at]);
    if (byte <= ' ' || byte == '"' || byte == '<' || byte == '>' || byte == 0xc2 || byte >= 0xe0)
      break;
  }
  return at;
}

/// The start of the link whose first slash is at `at`.
std::size_t link_start(std::string_view text, std::size_t at) {
  // Not "net", "io" or "js", which end the names of software.
  constexpr std::string_view kEndings = " com org gov edu info ly co me be gl gd to tt uk de ";
  if (at > 1 && text.substr(at - 1).starts_with("://") && is_letter(text[at - 2]))
    return name_before(text, at - 1, "");
  const std::size_t start = name_before(text, at, ".-");
  const std::string_view host = text.substr(start, at - start);
  const std::size_t dot = host.rfind('.');
  if (dot == std::string_view::npos || dot == 0 || host[dot - 1] == '.') return kNoAddress;
  return kEndings.find(' ' + std::string(host.substr(dot + 1)) + ' ') != std::string_view::npos
             ? start
             : kNoAddress;
}

}  // namespace

void drop_addresses(std::string& text, NoiseTally* tally) {
  const std::string_view all = text;
  const auto drop = [&](std::size_t begin, std::size_t end) {
    blank_noise(text, all.substr(begin, end - begin), Noise::kAddresses, tally);
  };
  for (auto at = all.find('/'); at != kNoAddress; at = all.find('/', at + 1)) {
    if (const std::size_t start = link_start(all, at); start != kNoAddress)
      drop(start, link_end(all, at));
  }
  for (auto at = all.find("www."); at != kNoAddress; at = all.find("www.", at + 1)) {
    if (name_before(all, at, "") == at && name_after(all, at + 4, "") > at + 4)
      drop(at, link_end(all, at));
  }
  for (auto at = all.find('@'); at != kNoAddress; at = all.find('@', at + 1)) {
    const std::size_t start = name_before(all, at, "._-+%=$!");
    const std::size_t end = name_after(all, at + 1, ".-_");
    const std::string_view host = all.substr(at + 1, end - at - 1);
    const std::size_t dot = host.find('.');
    if (start < at && dot != kNoAddress && dot + 1 < host.size() && host[dot + 1] != '.')
      drop(start, end);
  }
}

}  // namespace ldatrain::corpus
