#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {

/// Finds the items of a JSON array, or the objects of a file with no array around them, one at a
/// time and across lines. It leaves their grammar to the parser.
class JsonSplitter {
 public:
  /// Sets `value`, valid until the next call. False at the end of the file.
  bool next(LineReader& lines, std::string_view& value);

  /// Where the last value starts.
  std::uint64_t line_number() const { return line_number_; }

  /// Whether an array has opened at the top level.
  bool had_array() const { return had_array_; }

  /// The size of the object, array or string that `line` starts with; 0 if it does not end there.
  static std::size_t value_size(std::string_view line);

  /// `text` without the "window.YTD.tweets.part0 =" that starts each file of Twitter's archive.
  static std::string_view without_assignment(std::string_view text);

 private:
  bool find_start(LineReader& lines);
  /// Follows quotes and brackets to the end of the value or of `text`, and returns the bytes
  /// passed.
  std::size_t scan(std::string_view text);
  bool is_closed() const { return depth_ == 0 && !in_string_; }
  /// Moves the rest of the line to value_, or as much as ends it; true then.
  bool take_value();

  std::string_view rest_;
  std::string value_;
  std::uint64_t line_number_ = 0;
  std::size_t depth_ = 0;
  bool in_string_ = false;
  bool in_array_ = false;
  bool had_array_ = false;
};

}  // namespace ldatrain::corpus
