#pragma once

#include <span>
#include <string>
#include <string_view>

#include "corpus/noise/noise_tally.hpp"

/// What the third rules for words take out of a document. Stored models depend on exactly what
/// these do. Each takes linear time, valid UTF-8 stays valid, and `tally` may be null.
namespace ldatrain::corpus {

/// URLs, also short ones with no scheme, and e-mail addresses.
void drop_addresses(std::string& text, NoiseTally* tally);

/// Base64, uuencoded files, keys and the like.
void drop_encoded_data(std::string& text, NoiseTally* tally);

/// Blocks of mail headers, all but the subject; and the earlier messages that a reply drags along.
/// Lines that the writer quotes and then answers stay, since they say what the answer is about.
void drop_mail_lines(std::string& text, NoiseTally* tally);

/// The part of `text` between the marks with which a publisher of e-books frames it, or all of it.
std::string_view inside_frame(std::string_view text, NoiseTally* tally);

/// The matches of the user's regular expressions. Throws as Pattern does.
void drop_matches(std::string& text, std::span<const std::string> patterns, NoiseTally* tally);

/// Decodes a text that was saved as Python prints bytes: b'caf\xc3\xa9\n'. Others stay as they are.
void decode_bytes_literal(std::string& text);

}  // namespace ldatrain::corpus
