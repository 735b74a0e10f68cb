#include "lda/columns/categories.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <string_view>
#include <unordered_map>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

/// What the spellings of one category have in common.
std::string category_key(std::string_view value) {
  std::string key;
  icu::StringByteSink<std::string> sink(&key);
  UErrorCode status = U_ZERO_ERROR;
  if (const icu::Normalizer2* const folder = icu::Normalizer2::getNFKCCasefoldInstance(status)) {
    folder->normalizeUTF8(0, {value.data(), static_cast<std::int32_t>(value.size())}, sink, nullptr,
                          status);
  }
  if (U_FAILURE(status) != 0) throw std::runtime_error(std::string("ICU: ") + u_errorName(status));
  std::erase_if(key, corpus::is_space);
  return key;
}

/// How often the team has each spelling; nothing if there are too many.
std::map<std::string, std::uint64_t> count_spellings(ColumnValues values,
                                                     const corpus::Team& team) {
  std::unordered_map<std::string_view, std::uint64_t> own;
  for (const std::string& value : values) {
    if (own.size() <= kMostSpellings && !corpus::is_missing(value)) ++own[corpus::trim(value)];
  }
  std::string packed;
  for (const auto& [value, count] : own) {
    corpus::pack(packed, value);
    corpus::pack(packed, count);
  }
  std::map<std::string, std::uint64_t> all;
  for (const std::string& message : team.gather(packed)) {
    for (std::string_view rest = message; !rest.empty();) {
      std::uint64_t& count = all[corpus::unpack<std::string>(rest)];
      count += corpus::unpack<std::uint64_t>(rest);
    }
    if (all.size() > kMostSpellings) return {};
  }
  return all;
}

struct MergedCategory {
  std::vector<std::string_view> spellings;
  std::string_view label;
  std::uint64_t label_count = 0;
};

void set_codes(corpus::Column& column, const std::unordered_map<std::string_view, double>& codes) {
  column.codes.clear();
  for (const std::string& value : column.values) {
    const auto found = codes.find(corpus::trim(value));
    column.codes.push_back(found == codes.end() ? NAN : found->second);
  }
}

}  // namespace

void read_categories(corpus::Column& column, const corpus::Team& team) {
  column.type = corpus::ColumnType::kCategory;
  if (column.has_level_order) {
    std::unordered_map<std::string_view, double> codes;
    for (std::size_t i = 0; i < column.levels.size(); ++i)
      codes.emplace(corpus::trim(column.levels[i]), static_cast<double>(i));
    set_codes(column, codes);
    return;
  }
  const std::map<std::string, std::uint64_t> spellings = count_spellings(column.values, team);
  std::unordered_map<std::string, std::size_t> places;
  std::vector<MergedCategory> merged;
  for (const auto& [spelling, count] : spellings) {
    const auto [place, is_new] = places.emplace(category_key(spelling), merged.size());
    MergedCategory& category = is_new ? merged.emplace_back() : merged[place->second];
    category.spellings.emplace_back(spelling);
    if (count <= category.label_count) continue;
    category.label = spelling;
    category.label_count = count;
  }
  std::ranges::sort(merged, {}, [](const MergedCategory& category) {
    const double number = corpus::parse_number<double>(category.label).value_or(HUGE_VAL);
    return std::pair(std::isnan(number) ? HUGE_VAL : number, category.label);
  });

  std::unordered_map<std::string_view, double> codes;
  column.levels.clear();
  for (const MergedCategory& category : merged) {
    for (const std::string_view spelling : category.spellings)
      codes.emplace(spelling, static_cast<double>(column.levels.size()));
    column.levels.emplace_back(category.label);
  }
  set_codes(column, codes);
}

std::vector<double> places_among(std::span<const std::string> levels, ColumnValues values) {
  std::unordered_map<std::string, double> known;
  for (std::size_t i = 0; i < levels.size(); ++i)
    known.emplace(category_key(levels[i]), static_cast<double>(i));
  // Levels that the user has given may differ only in case.
  std::unordered_map<std::string_view, double> met;
  for (std::size_t i = 0; i < levels.size(); ++i) met.emplace(levels[i], static_cast<double>(i));
  std::vector<double> places;
  for (const std::string& value : values) {
    const auto [place, is_new] = met.try_emplace(value, NAN);
    if (const auto found = is_new ? known.find(category_key(value)) : known.end();
        found != known.end())
      place->second = found->second;
    places.push_back(place->second);
  }
  return places;
}

}  // namespace ldatrain::lda
