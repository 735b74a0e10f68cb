#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// A fault in something that the user supplied. The message names the place and the cure.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The message reads "file:line: problem".
  InputError(std::string_view file, std::uint64_t line, std::string_view problem);
};

/// `text` with control characters and invalid UTF-8 escaped, so that it is inert on a terminal.
std::string printable(std::string_view text);

/// `text` in quotes, shortened if it is long.
std::string in_quotes(std::string_view text);

/// The first names of `names`, each in quotes, separated by commas.
std::string quoted_list(std::span<const std::string> names);

}  // namespace ldatrain::corpus
