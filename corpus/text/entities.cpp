#include "corpus/text/entities.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/text/gumbo_text.hpp"

namespace ldatrain::corpus {
namespace {

/// The "&name;" or "&#number;" that starts `text`, or nothing.
std::string_view leading_reference(std::string_view text) {
  const bool is_number = text.starts_with("&#");
  const std::size_t start = is_number ? 2 : 1;
  const std::string_view name = text.substr(start, is_number ? 8 : 32);
  const auto* const end =
      std::ranges::find_if(name, [](char c) { return !is_letter(c) && !is_digit(c); });
  if (end == name.begin() || end == name.end() || *end != ';') return {};
  return {text.begin(), end + 1};
}

/// Unset if HTML has no such name.
std::optional<std::string> meaning_of_reference(std::string_view reference) {
  constexpr std::size_t kMostRemembered = 4096;
  thread_local std::unordered_map<std::string, std::optional<std::string>> remembered;
  if (remembered.size() > kMostRemembered) remembered.clear();
  const auto [entry, is_new] = remembered.try_emplace(std::string(reference));
  if (is_new) {
    // Of "&notes;", gumbo decodes "&not".
    std::string text = parse_flat_html(reference);
    if (text == ";" || !text.ends_with(';')) entry->second = std::move(text);
  }
  return entry->second;
}

}  // namespace

bool decode_references(std::string& text) {
  std::string out;
  const std::string_view all = text;
  std::size_t copied = 0;
  for (auto at = all.find('&'); at != std::string_view::npos; at = all.find('&', at + 1)) {
    const std::string_view reference = leading_reference(all.substr(at));
    if (reference.empty()) continue;
    const std::optional<std::string> meaning = meaning_of_reference(reference);
    if (!meaning) continue;
    (out += all.substr(copied, at - copied)) += *meaning;
    copied = at + reference.size();
  }
  if (copied == 0) return false;
  text = std::move(out += all.substr(copied));
  return true;
}

}  // namespace ldatrain::corpus
