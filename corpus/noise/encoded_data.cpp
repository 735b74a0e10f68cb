#include <algorithm>

#include "corpus/base/strings.hpp"
#include "corpus/noise/noise.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kShortestCode = 40;

constexpr bool is_small(char c) { return c >= 'a' && c <= 'z'; }
constexpr bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

/// Whether a run with no spaces has letters, but few of them in stretches that could be words.
bool is_code(std::string_view run) {
  std::size_t letters = 0;
  std::size_t in_words = 0;
  for (std::size_t at = 0; at < run.size();) {
    if (!is_ascii(run[at])) return false;
    const bool small = is_small(run[at]);
    const std::size_t start = at;
    while (at < run.size() && (small ? is_small(run[at]) : is_capital(run[at]))) ++at;
    letters += at - start;
    if (at - start >= (small ? 3U : 5U)) in_words += at - start;
    at = std::max(at, start + 1);
  }
  return 5 * letters >= run.size() && 2 * in_words < letters;
}

/// A full line of uuencode has an M for its length, and may have spaces.
bool is_uuencoded(std::string_view line) {
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line.starts_with('M') && (line.size() == 61 || line.size() == 62) &&
         std::ranges::all_of(line, [](char c) { return c >= ' ' && c <= '`'; }) &&
         std::ranges::count_if(line, [](char c) { return c != ' ' && !is_capital(c); }) >= 10;
}

}  // namespace

void drop_encoded_data(std::string& text, NoiseTally* tally) {
  const std::string_view all = text;
  for (std::string_view rest = all; !rest.empty();) {
    const std::string_view line = take_until(rest, '\n');
    if (is_uuencoded(line)) blank_noise(text, line, Noise::kEncoded, tally);
  }
  // Looking back from where a long run would end passes over most of the text.
  for (std::size_t start = 0; start + kShortestCode <= all.size();) {
    std::size_t after_space = start + kShortestCode;
    while (after_space > start && !is_space(all[after_space - 1])) --after_space;
    if (after_space > start) {
      start = after_space;
      continue;
    }
    std::string_view rest = all.substr(start);
    const std::string_view run = take_field(rest);
    if (is_code(run)) blank_noise(text, run, Noise::kEncoded, tally);
    start += run.size();
  }
}

}  // namespace ldatrain::corpus
