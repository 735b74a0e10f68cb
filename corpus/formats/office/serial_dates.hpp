#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Excel stores a date as a number of days. Only the cell's number format says that it is one.
namespace ldatrain::corpus {

bool is_built_in_date_format(std::uint32_t id);

/// For a code such as "dd/mm/yyyy". A duration, such as "[h]:mm", is no date.
bool is_date_format(std::string_view code);

/// As "2020-01-31", "2020-01-31 13:05:00" or "13:05:00". None if `serial` is out of range.
std::optional<std::string> date_of_serial(double serial, bool from_1904);

}  // namespace ldatrain::corpus
