#include "corpus/noise/noise.hpp"

#include <simdjson.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <functional>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/noise/pattern.hpp"

namespace ldatrain::corpus {
namespace {

/// How the lines before and after a book start. Each line also names the publisher.
struct Frame {
  std::string_view opening;
  std::string_view closing;
  std::string_view publisher;
};
constexpr auto kFrames = std::to_array<Frame>({
    {"*** START OF", "*** END OF", "PROJECT GUTENBERG"},
    {"***START OF", "***END OF", "PROJECT GUTENBERG"},
});

/// The first line of `text` from `mark` on, if it names the publisher; else empty.
std::string_view marked_line(std::string_view text, std::string_view mark, const Frame& frame) {
  const std::size_t at = text.find(mark);
  if (at == std::string_view::npos) return {};
  const std::string_view line = text.substr(at, text.find('\n', at) - at);
  return line.find(frame.publisher) != std::string_view::npos ? line : std::string_view();
}

}  // namespace

std::string_view inside_frame(std::string_view text, NoiseTally* tally) {
  for (const Frame& frame : kFrames) {
    std::string_view opening = marked_line(text, frame.opening, frame);
    if (opening.empty()) continue;
    // A book on one line has no line ends to go by.
    if (const std::size_t end = opening.find("***", 3); end != std::string_view::npos)
      opening = opening.substr(0, end + 3);
    std::string_view book(opening.end(), text.end());
    if (const std::string_view closing = marked_line(book, frame.closing, frame); !closing.empty())
      book = {book.begin(), closing.begin()};
    if (tally != nullptr) {
      tally->add(Noise::kFrames, {text.begin(), book.begin()});
      tally->add(Noise::kFrames, {book.end(), text.end()});
    }
    return book;
  }
  return text;
}

void drop_matches(std::string& text, std::span<const std::string> patterns, NoiseTally* tally) {
  for (const std::string& source : patterns) {
    Pattern& pattern = Pattern::cached("preprocess.drop", source);
    std::vector<std::string_view> matches;
    for (pattern.search(text); pattern.next();) {
      if (!pattern.match().empty()) matches.push_back(pattern.match());
    }
    for (const std::string_view match : matches) blank_noise(text, match, Noise::kPatterns, tally);
  }
}

void decode_bytes_literal(std::string& text) {
  std::string_view rest = trim(text);
  if (!(rest.starts_with("b'") || rest.starts_with("b\"")) || rest.size() < 3 ||
      rest.back() != rest[1]) {
    return;
  }
  rest = rest.substr(2, rest.size() - 3);
  std::string bytes;
  while (true) {
    bytes += take_until(rest, '\\');
    if (rest.empty()) break;
    std::uint8_t code = 0;
    if (rest.size() >= 3 && rest[0] == 'x' &&
        std::from_chars(rest.begin() + 1, rest.begin() + 3, code, 16).ptr == rest.begin() + 3) {
      bytes += code < ' ' ? ' ' : static_cast<char>(code);
      rest.remove_prefix(3);
      continue;
    }
    const std::size_t known = std::string_view("nrt").find(rest.front());
    bytes += known != std::string_view::npos ? std::string_view("\n  ")[known] : rest.front();
    rest.remove_prefix(1);
  }
  if (!simdjson::validate_utf8(bytes)) std::ranges::replace_if(bytes, std::not_fn(is_ascii), ' ');
  text = std::move(bytes);
}

}  // namespace ldatrain::corpus
