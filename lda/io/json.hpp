#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>
#include <string_view>

/// Writing JSON. No installed header may include this one, so that users do not need nlohmann-json.
namespace ldatrain::lda {

/// Keeps the keys of an object in the order in which they were added.
using Json = nlohmann::ordered_json;

/// `value` rounded to this many significant digits, which keeps files small. Null if it is unset or
/// not finite.
Json with_digits(std::optional<double> value, int digits = 7);
/// The same, with this many digits after the point.
Json with_decimals(std::optional<double> value, int decimals);

/// `text`, or its first characters and an ellipsis if it has over about `most` bytes.
std::string shortened(std::string_view text, std::size_t most);

/// Compact JSON in which U+FFFD replaces invalid UTF-8. '<' and control characters are escaped, so
/// it can neither end a script element nor act on a terminal.
std::string json_text(const Json& value);

}  // namespace ldatrain::lda
