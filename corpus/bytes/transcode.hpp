#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "corpus/bytes/byte_stream.hpp"
#include "corpus/bytes/code_pages.hpp"

namespace ldatrain::corpus {

struct DecodedText {
  std::unique_ptr<ByteStream> utf8;
  std::string encoding;  ///< What the bytes were read as, unless there is a guess.
  /// Gets an encoding once the reading has come to bytes of a legacy code page.
  std::shared_ptr<CodePageGuess> guess = std::make_shared<CodePageGuess>();
};

/// Converts `bytes` to UTF-8 with no byte-order mark. A mark settles the encoding; without one it
/// is `encoding`, or if that is empty evident UTF-16, UTF-8 or a guessed code page. Bytes that the
/// encoding does not allow come out as invalid UTF-8, so that the reader of lines can say where
/// they are.
DecodedText to_utf8(std::unique_ptr<ByteStream> bytes, const std::string& encoding);

bool is_known_encoding(const std::string& encoding);

/// Converts up to 1 GiB. Bytes that the encoding does not allow become replacement characters.
std::string to_utf8_leniently(std::string_view bytes, const std::string& encoding);

}  // namespace ldatrain::corpus
