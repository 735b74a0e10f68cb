#include "corpus/sources/running_text.hpp"

#include <algorithm>
#include <vector>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

std::size_t characters_in(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return !U8_IS_TRAIL(c); });
}

}  // namespace

LineLayout layout_of_lines(std::string_view sample) {
  constexpr std::size_t kFewestLines = 20;
  constexpr std::size_t kMostLines = 2000;
  std::vector<std::size_t> widths;
  std::vector<std::size_t> with_next_word;  // of the lines that a paragraph goes on after
  std::size_t lines = 0;
  for (std::size_t last = 0; !sample.empty() && lines < kMostLines; ++lines) {
    std::string_view line = take_until(sample, '\n');
    const std::size_t width = trim(line).empty() ? 0 : characters_in(line);
    if (width > 0) widths.push_back(width);
    if (width > 0 && last > 0) with_next_word.push_back(last + 1 + characters_in(take_field(line)));
    last = width;
  }
  if (widths.size() < kFewestLines) return {};
  // A few lines, such as those with a URL, may pass the margin.
  std::ranges::sort(widths);
  const std::size_t margin = widths[widths.size() * 95 / 100];
  const std::size_t full =
      std::ranges::count_if(with_next_word, [&](std::size_t width) { return width >= margin; });
  return {margin >= 50 && margin <= 120 && full * 10 > with_next_word.size() * 7,
          static_cast<double>(lines - widths.size()) / static_cast<double>(lines)};
}

}  // namespace ldatrain::corpus
