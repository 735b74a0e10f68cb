#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace ldatrain::lda {

/// What a column's name says of its numbers.
enum class NameHint : std::uint8_t {
  kNone,
  kNotTime,  ///< An id, a price, a count or the like.
  kTime,     ///< A moment, or perhaps a duration.
  kDate,
  kYear
};

/// The last word that says anything decides: "price_date" is a date, and "dateId" is not.
NameHint hint_of_name(std::string_view name);

/// Whether the numbers under this name stand for groups, or else measure something. Unset if the
/// name does not tell.
std::optional<bool> names_code(std::string_view name);

}  // namespace ldatrain::lda
