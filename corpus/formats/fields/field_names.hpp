#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

/// What the name of a column or of a JSON field says about it.
namespace ldatrain::corpus {

/// The weight of names that mean nothing but text, such as "body". A name that says nothing has 1.
inline constexpr double kTextNameWeight = 6;

/// How much likelier `name`, which may be a dotted path, makes it that a field holds the text.
double name_weight(std::string_view name);

/// Whether `name` is one word that often names a text, such as "comment".
bool may_name_text(std::string_view name);

/// Whether `name` is that of a date or a year.
bool names_date(std::string_view name);

/// The place of `name` among the usual names of an id, from 0 for the likeliest.
std::optional<std::size_t> id_name_rank(std::string_view name);

/// The name given to the keys of a JSON object whose values are the records.
inline constexpr std::string_view kKeyField = "_key";

/// The letters and digits of `name` in lower case, so that "Response ID" equals "responseId".
std::string bare_name(std::string_view name);

/// The index of `name`. If none is equal, case and spaces around it are ignored.
std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view name);

/// Whether `word` is among `words`, which have a space before and after each.
bool is_listed(std::string_view word, std::string_view words);

}  // namespace ldatrain::corpus
