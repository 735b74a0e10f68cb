#include "lda/columns/month_names.hpp"

#include <unicode/dtfmtsym.h>
#include <unicode/locid.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <map>
#include <span>
#include <unordered_map>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

using Symbols = icu::DateFormatSymbols;

std::string folded_name(icu::UnicodeString text) {
  std::string utf8;
  return text.foldCase().toUTF8String(utf8);
}

/// Calls `visit(part, is_word)` for each run of letters of `text`, and for what lies between.
template <class Visit>
void for_each_run(std::string_view text, const Visit& visit) {
  const auto is_letter_at = [&](std::size_t& at) {
    const std::int32_t code = corpus::next_code_point(text, at);
    return code > 0 && (U_GET_GC_MASK(code) & (U_GC_L_MASK | U_GC_M_MASK)) != 0;
  };
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    const bool is_word = is_letter_at(end);
    for (std::size_t next = end; next < text.size() && is_letter_at(next) == is_word;) end = next;
    visit(text.substr(begin, end - begin), is_word);
  }
}

Symbols symbols_of(const std::string& locale) {
  UErrorCode status = U_ZERO_ERROR;
  return {icu::Locale((locale + "@calendar=gregorian").c_str()), status};
}

std::vector<std::string> english_names(bool of_months) {
  const Symbols symbols = symbols_of("en");
  std::int32_t count = 0;
  const icu::UnicodeString* names =
      of_months ? symbols.getMonths(count) : symbols.getWeekdays(count);
  std::vector<std::string> folded(count);
  std::ranges::transform(std::span(names, folded.size()), folded.begin(), folded_name);
  return folded;
}

const std::vector<std::string>& english_months() {
  static const std::vector<std::string> kNames = english_names(true);
  return kNames;
}

/// From 1; 0 for none.
unsigned number_of_name(std::string_view word, const std::vector<std::string>& names) {
  const auto at = std::ranges::find_if(names, [&](auto& name) { return name.starts_with(word); });
  return word.size() < 3 || at == names.end() ? 0 : static_cast<unsigned>(at - names.begin()) + 1;
}

/// The months that a word names, by the number of the language. 0: it names several there.
using MonthsByLanguage = std::map<std::size_t, unsigned>;

class MonthIndex {
 public:
  MonthIndex() {
    std::int32_t count = 0;
    const icu::Locale* locales = icu::Locale::getAvailableLocales(count);
    for (const icu::Locale& locale : std::span(locales, count)) {
      // Of the regions, only Austria has common names of its own.
      if (*locale.getCountry() == '\0' || std::string_view(locale.getName()) == "de_AT")
        add(symbols_of(locale.getName()), languages_++);
    }
  }

  std::size_t languages() const { return languages_; }
  const MonthsByLanguage* find(std::string_view word) const {
    const auto found = words_.find(folded_name(icu::UnicodeString::fromUTF8(word)));
    return found == words_.end() ? nullptr : &found->second;
  }

 private:
  void add(const Symbols& symbols, std::size_t language) {
    for (const auto context : {Symbols::FORMAT, Symbols::STANDALONE}) {
      for (const auto width : {Symbols::WIDE, Symbols::ABBREVIATED}) {
        std::int32_t count = 0;
        const icu::UnicodeString* names = symbols.getMonths(count, context, width);
        for (std::int32_t i = 0; i < std::min(count, 12); ++i) {
          // Of "de març", the last word is the name.
          std::string last;
          for_each_run(folded_name(std::span(names, count)[i]),
                       [&](std::string_view part, bool is_word) {
                         if (is_word) last = part;
                       });
          add_word(last, language, i + 1);
          // Programs often cut a name to three letters, where ICU has a longer form.
          if (!last.empty())
            add_word(folded_name(icu::UnicodeString::fromUTF8(last).tempSubString(0, 3)), language,
                     i + 1);
        }
      }
    }
  }

  void add_word(const std::string& word, std::size_t language, unsigned month) {
    if (word.size() < 3) return;
    unsigned& known = words_[word].emplace(language, month).first->second;
    if (known != month) known = 0;
  }

  std::unordered_map<std::string, MonthsByLanguage> words_;
  std::size_t languages_ = 0;
};

/// A word and a year, or a word and two numbers.
bool may_name_a_month(std::string_view value) {
  constexpr std::size_t kLongestDate = 80;
  if (value.size() > kLongestDate) return false;
  bool has_word = false;
  for_each_run(value, [&](std::string_view part, bool is_word) {
    has_word = has_word || (is_word && part.size() >= 3);
  });
  std::size_t numbers = 0;
  for (std::size_t at = 0, digits = 0; at <= value.size(); ++at) {
    if (at < value.size() && corpus::is_digit(value[at])) {
      ++digits;
      continue;
    }
    if (digits == 4 && value[at - 4] <= '2') numbers += 2;
    if (digits == 1 || digits == 2) ++numbers;
    digits = 0;
  }
  return has_word && numbers >= 2;
}

}  // namespace

unsigned english_month(std::string_view word) { return number_of_name(word, english_months()); }

bool is_english_weekday(std::string_view word) {
  static const std::vector<std::string> kNames = english_names(false);
  return number_of_name(word, kNames) != 0;
}

std::vector<std::string> with_english_months(ColumnValues values, const corpus::Team& team) {
  const std::uint64_t filled = team.total(std::ranges::count_if(values, [](const auto& value) {
    return !corpus::is_missing(value, corpus::CellKind::kQuantity);
  }));
  // Loading all languages takes a moment, which other columns are spared.
  if (!are_most(team.total(std::ranges::count_if(values, may_name_a_month)), filled)) return {};
  static const MonthIndex kIndex;
  std::vector<std::uint64_t> votes(kIndex.languages());
  std::unordered_map<std::string_view, std::uint64_t> uses;
  for (const std::string& value : values) {
    for_each_run(value,
                 [&](std::string_view part, bool is_word) { uses[part] += is_word ? 1 : 0; });
  }
  for (const auto& [word, count] : uses) {
    const MonthsByLanguage* months = count > 0 ? kIndex.find(word) : nullptr;
    if (months == nullptr) continue;
    for (const auto& [language, month] : *months) votes[language] += month != 0 ? count : 0;
  }
  team.sum(votes);
  const auto best = std::ranges::max_element(votes);
  if (!are_most(*best, filled)) return {};

  std::vector<std::string> translated;
  for (const std::string& value : values) {
    std::string& text = translated.emplace_back();
    for_each_run(value, [&](std::string_view part, bool is_word) {
      const MonthsByLanguage* months = is_word ? kIndex.find(part) : nullptr;
      const bool is_month = months != nullptr && months->contains(best - votes.begin()) &&
                            months->at(best - votes.begin()) != 0;
      if (!is_word) text += part;
      if (!is_month) return;
      // A weekday before the date may be short for a month too, as the Spanish "mar" is.
      std::erase_if(text, corpus::is_letter);
      text += english_months()[months->at(best - votes.begin()) - 1];
    });
    if (std::ranges::none_of(text, corpus::is_letter)) text = value;
  }
  return translated;
}

}  // namespace ldatrain::lda
