#pragma once

#include <string>
#include <string_view>

/// Numbers and letter case as Java has them, since programs that read MALLET's files expect that.
namespace ldatrain::mallet {

/// As Double.toString(): the shortest digits that read back, as in 5.0, 0.25 and 1.0E-5.
void append_double(std::string& out, double value);
std::string java_double(double value);

/// As an English NumberFormat with at most five decimals: 0.5, 5 and 2,000.12346.
std::string short_decimal(double value);

/// As String.toLowerCase() in an English locale.
void make_lower(std::string& text);

/// The length of UTF-8 `text` as a Java string.
std::size_t utf16_length(std::string_view text);

}  // namespace ldatrain::mallet
