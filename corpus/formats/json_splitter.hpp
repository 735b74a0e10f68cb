#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {

/// Finds the objects and strings of a JSON array, or of a file with no array around them, one at a
/// time and across lines. It leaves their grammar to the parser.
class JsonSplitter {
 public:
  /// Sets `value`, valid until the next call. False at the end of the file.
  bool next(LineReader& lines, std::string_view& value);

  /// Where the last value starts.
  std::uint64_t line_number() const { return line_number_; }

 private:
  bool find_start(LineReader& lines);
  /// Moves the rest of the line to value_, or as much as ends it; true then.
  bool take_value();

  std::string_view rest_;
  std::string value_;
  std::uint64_t line_number_ = 0;
  std::size_t depth_ = 0;
  bool in_string_ = false;
  bool in_array_ = false;
};

}  // namespace ldatrain::corpus
