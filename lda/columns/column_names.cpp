#include "lda/columns/column_names.hpp"

#include <array>
#include <string>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::string_view kIdWords =
    "id ids uid userid key index idx no nr num number code zip zipcode postcode phone tel isbn "
    "issn pmid sku serial ref account user customer by version";
constexpr std::string_view kQuantityWords =
    "price cost amount salary income wage revenue sales budget fee rent usd eur gbp total sum "
    "count counts n qty quantity views likes votes followers citations population score points "
    "rating rank size length bytes words tokens chars page pages volume weight height width area "
    "distance duration elapsed spent";
/// These two say nothing about dates.
constexpr std::string_view kGroupWords =
    "label tag class category cat group cluster type kind region state country party topic site "
    "leiden louvain batch condition arm fips";
constexpr std::string_view kScaleWords = "age stars level grade scale wave week hour step round";

constexpr std::array<std::pair<NameHint, std::string_view>, 5> kHintWords = {{
    {NameHint::kYear, "year yr py pubyear jahr jaar année annee anno ano año год Год 年 年份"},
    {NameHint::kDate,
     "date dates datetime dt day month period timestamp ts epoch unix utc when created updated "
     "modified published posted sent received submitted issued released filed recorded pubdate "
     "startdate enddate createdat datum fecha tarih дата Дата 日期 日付 날짜"},
    {NameHint::kTime, "time unixtime ctime mtime zeit 时间 发布时间"},
    {NameHint::kNotTime, kIdWords},
    {NameHint::kNotTime, kQuantityWords},
}};

bool has_word(std::string_view words, std::string_view word) {
  while (!words.empty()) {
    if (corpus::take_field(words) == word) return true;
  }
  return false;
}

NameHint hint_of_word(std::string_view word) {
  for (const auto& [hint, words] : kHintWords) {
    if (has_word(words, word)) return hint;
  }
  return NameHint::kNone;
}

/// `name` in lower case, with spaces for signs and digits, and between the words of camelCase.
std::string spaced_name(std::string_view name) {
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  std::string spaced;
  char last = ' ';
  for (const char c : name) {
    if (is_lower(last) && !is_lower(c) && corpus::is_letter(c)) spaced += ' ';
    spaced += corpus::is_letter(c) || !corpus::is_ascii(c) ? corpus::to_lower(c) : ' ';
    last = c;
  }
  return spaced;
}

}  // namespace

NameHint hint_of_name(std::string_view name) {
  const std::string spaced = spaced_name(name);
  NameHint hint = NameHint::kNone;
  for (std::string_view rest = spaced; !rest.empty();) {
    const std::string_view word = corpus::take_field(rest);
    if (word == "per") return NameHint::kNotTime;
    const NameHint own = hint_of_word(word);
    // "date_time" and "year_published" say no less than their first words.
    if (own == NameHint::kNotTime || own > hint) hint = own;
  }
  return hint;
}

std::optional<bool> names_code(std::string_view name) {
  const std::string spaced = spaced_name(name);
  std::optional<bool> is_code;
  for (std::string_view rest = spaced; !rest.empty();) {
    const std::string_view word = corpus::take_field(rest);
    // "num_children" and "number of rooms" are counts.
    if (word == "num" || word == "number" || word == "no") return rest.empty();
    if (has_word(kIdWords, word) || has_word(kGroupWords, word)) {
      is_code = true;
    } else if (has_word(kScaleWords, word) || hint_of_word(word) != NameHint::kNone) {
      is_code = false;
    }
  }
  return is_code;
}

}  // namespace ldatrain::lda
