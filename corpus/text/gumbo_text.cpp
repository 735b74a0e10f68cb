#include "corpus/text/gumbo_text.hpp"

#include <gumbo.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory_resource>
#include <span>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

std::span<void* const> children_of(const GumboNode& node) {
  return {node.v.element.children.data, node.v.element.children.length};
}

/// The places inside a tag that HTML's tokenizer tells apart.
enum class TagPlace : std::uint8_t {
  kBeforeName,
  kName,
  kAfterName,
  kBeforeValue,
  kBareValue,
  kDoubleQuoted,
  kSingleQuoted,
  kOutside
};

TagPlace place_after(TagPlace place, char c) {
  using enum TagPlace;
  const bool is_blank = is_space(c) && c != '\v';
  if (place == kDoubleQuoted) return c == '"' ? kBeforeName : place;
  if (place == kSingleQuoted) return c == '\'' ? kBeforeName : place;
  if (c == '>') return kOutside;
  if (place == kBareValue) return is_blank ? kBeforeName : place;
  if (place == kBeforeValue) {
    if (c == '"') return kDoubleQuoted;
    if (c == '\'') return kSingleQuoted;
    return is_blank ? place : kBareValue;
  }
  if (c == '/') return kBeforeName;
  if (is_blank) return place == kBeforeName ? place : kAfterName;
  return c == '=' && place != kBeforeName ? kBeforeValue : kName;
}

/// Any "<" and a letter may start a tag, so this follows all the readings at once.
bool may_have_crowded_tag(std::string_view html) {
  constexpr int kMostAttributes = 1000;
  constexpr auto kPlaces = static_cast<std::size_t>(TagPlace::kOutside);
  using Counts = std::array<int, kPlaces + 1>;  // The most names of a reading there; 0: none is.
  Counts names{};
  for (std::size_t at = html.find('<'); at < html.size(); ++at) {
    Counts next{};
    bool is_in_tag = html[at] == '<' && at + 1 < html.size() && is_letter(html[at + 1]);
    next[0] = is_in_tag ? 1 : 0;
    for (std::size_t from = 0; from < kPlaces; ++from) {
      if (names[from] == 0) continue;
      const TagPlace place = place_after(static_cast<TagPlace>(from), html[at]);
      const auto to = static_cast<std::size_t>(place);
      next[to] = std::max(next[to], names[from] + (place == TagPlace::kName && to != from ? 1 : 0));
      if (next[to] > kMostAttributes) return true;
      is_in_tag = is_in_tag || place != TagPlace::kOutside;
    }
    names = next;
    if (!is_in_tag) at = std::min(html.find('<', at + 1), html.size()) - 1;
  }
  return false;
}

}  // namespace

std::string parse_flat_html(std::string_view html) {
  // The whole tree goes with the arena, which is faster than gumbo's own freeing.
  std::pmr::monotonic_buffer_resource arena;
  GumboOptions options = kGumboDefaultOptions;
  options.userdata = &arena;
  options.allocator = [](void* memory, std::size_t size) {
    return static_cast<std::pmr::memory_resource*>(memory)->allocate(
        std::max<std::size_t>(size, 1));
  };
  options.deallocator = [](void* /*memory*/, void* /*block*/) {};
  options.max_errors = 0;
  const std::string page = std::string("<body>").append(html);
  const GumboOutput* const output = gumbo_parse_with_options(&options, page.data(), page.size());

  std::string text;
  const auto& body = *static_cast<const GumboNode*>(children_of(*output->root).back());
  for (const void* const child : children_of(body)) {
    const auto& node = *static_cast<const GumboNode*>(child);
    if (node.type == GUMBO_NODE_TEXT || node.type == GUMBO_NODE_WHITESPACE) {
      text += node.v.text.text;
    } else if (node.type == GUMBO_NODE_ELEMENT && node.v.element.tag != GUMBO_TAG_WBR) {
      text += node.v.element.tag == GUMBO_TAG_HR ? "\n\n" : "\n";
    }
  }
  return text;
}

bool is_too_much_for_gumbo(std::string_view html) {
  constexpr std::size_t kAlwaysQuick = 2000;
  constexpr std::size_t kMostBytes = std::size_t{8} << 20;
  return html.size() > kMostBytes || (html.size() > kAlwaysQuick && may_have_crowded_tag(html));
}

}  // namespace ldatrain::corpus
