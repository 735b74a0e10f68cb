#include "corpus/text/line_breaks.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/text/code_points.hpp"
#include "corpus/text/lexicon.hpp"

namespace ldatrain::corpus {
namespace {

/// The last three only ever mark a break. Text recognition writes "¬" and "⸗".
constexpr std::array<std::string_view, 5> kLineEndHyphens = {"-", "\u2010", "\u00ad", "¬", "⸗"};

/// Views of one text.
struct BrokenWord {
  std::string_view first;
  std::string_view second;
  bool is_soft;
  bool has_more_hyphens;

  std::string joined_by(std::string_view hyphen) const {
    return ascii_lower(first).append(hyphen) + ascii_lower(second);
  }
};

/// The word that the line break at `at` divides.
std::optional<BrokenWord> word_broken_at(std::string_view text, std::size_t at) {
  std::string_view before = text.substr(0, at);
  while (before.ends_with(' ') || before.ends_with('\t') || before.ends_with('\r'))
    before.remove_suffix(1);
  if (before.empty() || (before.back() != '-' && is_ascii(before.back()))) return std::nullopt;
  const auto* const hyphen = std::ranges::find_if(
      kLineEndHyphens, [&](std::string_view form) { return before.ends_with(form); });
  if (hyphen == kLineEndHyphens.end()) return std::nullopt;
  before.remove_suffix(hyphen->size());
  const std::size_t begin = run_start(before, before.size(), is_spaced_letter);
  if (begin == before.size()) return std::nullopt;

  std::size_t next = at;
  while (next < text.size() && is_space(text[next])) ++next;
  const std::size_t end = run_end(text, next, is_spaced_letter_or_digit);
  // One blank line may be double spacing or a page break, but not before a capital or a number.
  const auto breaks = std::ranges::count(text.substr(at, next - at), '\n');
  if (end == next || breaks > (u_islower(code_point_at(text, next)) != 0 ? 2 : 1))
    return std::nullopt;
  const bool goes_on = end + 1 < text.size() && text[end] == '-' && is_letter(text[end + 1]);
  return BrokenWord{before.substr(begin), text.substr(next, end - next),
                    hyphen - kLineEndHyphens.begin() >= 2,
                    goes_on || before.substr(0, begin).ends_with('-')};
}

/// Which spellings of the broken words a text has where no line breaks them.
class SpellingEvidence {
 public:
  SpellingEvidence(std::string_view text, const std::vector<BrokenWord>& words) {
    for (const BrokenWord& word : words) {
      for (const std::string& form : {word.joined_by(""), word.joined_by("-"),
                                      ascii_lower(word.first), ascii_lower(word.second)}) {
        forms_.intern(form);
        sizes_[static_cast<std::uint8_t>(form.front())] |= size_bit(form.size());
      }
    }
    counts_.resize(forms_.size());
    count_in(ascii_lower(text));
    for (const BrokenWord& word : words) {
      --counts_[forms_.find(ascii_lower(word.first))];
      --counts_[forms_.find(ascii_lower(word.second))];
    }
  }

  bool is_compound(const BrokenWord& word) const {
    if (word.is_soft) return false;
    if (is_digit(word.second.front())) return true;
    const std::int64_t closed = count(word.joined_by(""));
    const std::int64_t hyphenated = count(word.joined_by("-"));
    if (closed != hyphenated) return hyphenated > closed;
    const auto is_capital = [](std::int32_t code) { return u_isupper(code) != 0; };
    const bool ends_in_capital =
        run_start(word.first, word.first.size(), is_capital) < word.first.size();
    const bool changes_case = is_capital(code_point_at(word.second, 0))
                                  ? !ends_in_capital
                                  : ends_in_capital && word.first.size() > 1;
    const std::string first = ascii_lower(word.first);
    const int known_parts =
        (count(first) > 0 ? 1 : 0) + (count(ascii_lower(word.second)) > 0 ? 1 : 0);
    // Few words but compounds start with these, and those are short: selfish, wellness.
    const bool has_prefix = (first == "self" || first == "well") && word.second.size() > 4;
    return changes_case || has_prefix || known_parts >= (word.has_more_hyphens ? 1 : 2);
  }

 private:
  static std::uint64_t size_bit(std::size_t size) { return std::uint64_t{1} << (size % 64); }

  std::int64_t count(const std::string& form) const { return counts_[forms_.find(form)]; }

  void count_in(std::string_view text) {
    const auto add = [&](std::size_t begin, std::size_t end) {
      if ((sizes_[static_cast<std::uint8_t>(text[begin])] & size_bit(end - begin)) == 0) return;
      const std::uint32_t form = forms_.find(text.substr(begin, end - begin));
      if (form != Lexicon::kAbsent) ++counts_[form];
    };
    std::size_t previous = 0;
    for (std::size_t at = 0, previous_end = 0; at < text.size();) {
      std::size_t end = at;
      while (end < text.size() && text[end] >= 'a' && text[end] <= 'z') ++end;
      if (end < text.size() && !is_ascii(text[end])) end = run_end(text, end, is_spaced_letter);
      if (end == at) {
        next_code_point(text, at);
        continue;
      }
      add(at, end);
      if (at == previous_end + 1 && text[previous_end] == '-') add(previous, end);
      previous = std::exchange(at, end);
      previous_end = end;
    }
  }

  Lexicon forms_;
  std::array<std::uint64_t, 256> sizes_{};  ///< [first byte] Spares most words a search.
  std::vector<std::int64_t> counts_;        ///< [forms]
};

}  // namespace

void rejoin_broken_words(std::string& text) {
  std::vector<BrokenWord> words;
  const std::string_view all = text;
  for (auto at = all.find('\n'); at != std::string_view::npos; at = all.find('\n', at + 1)) {
    if (const std::optional<BrokenWord> word = word_broken_at(all, at)) words.push_back(*word);
  }
  if (words.empty()) return;
  const SpellingEvidence evidence(all, words);
  std::string out;
  out.reserve(all.size());
  const char* copied = all.begin();
  for (const BrokenWord& word : words) {
    out.append(copied, word.first.end());
    if (evidence.is_compound(word)) out += '-';
    copied = word.second.begin();
  }
  text = std::move(out.append(copied, all.end()));
}

}  // namespace ldatrain::corpus
