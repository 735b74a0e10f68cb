#include <algorithm>
#include <array>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/noise/noise.hpp"

namespace ldatrain::corpus {
namespace {

using Lines = std::span<const std::string_view>;

// Each list has a space on both sides of each name.
constexpr std::string_view kCertainHeaders = " from subject message-id newsgroups ";
constexpr std::string_view kOtherHeaders =
    " to cc bcc date sent sender received path xref references lines organization distribution "
    "keywords summary originator expires approved importance status supersedes ";
/// What these say is the writer's own text.
constexpr std::string_view kTextHeaders = " subject keywords summary ";
constexpr auto kAttributionEnds = std::to_array<std::string_view>(
    {"writes:", "wrote:", "says:", "said:", "schrieb:", "écrit :", "escribió:", "scritto:"});

bool is_among(std::string_view list, std::string_view name) {
  return list.find(' ' + ascii_lower(name) + ' ') != std::string_view::npos;
}

/// Empty unless the line is "Name: value".
std::string_view header_name(std::string_view line) {
  if (line.empty() || !is_letter(line.front())) return {};
  const std::size_t size =
      std::ranges::find_if_not(
          line,
          [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '.' || c == '_'; }) -
      line.begin();
  const bool has_colon = size < line.size() && line[size] == ':' &&
                         (size + 1 == line.size() || is_space(line[size + 1]));
  return line.substr(0, has_colon ? size : 0);
}

bool is_folded(std::string_view line) { return !trim(line).empty() && is_space(line.front()); }

struct HeaderBlock {
  std::size_t scanned = 0;  ///< The lines that look like headers.
  std::size_t size = 0;     ///< Those that are: up to a blank line, or to the last known name.
};

HeaderBlock header_block(Lines lines) {
  HeaderBlock block;
  std::size_t known = 0;
  bool is_certain = false;
  while (block.scanned < lines.size()) {
    const std::string_view name = header_name(lines[block.scanned]);
    if (name.empty()) break;
    ++block.scanned;
    while (block.scanned < lines.size() && is_folded(lines[block.scanned])) ++block.scanned;
    const bool is_of_mail = is_among(kCertainHeaders, name);
    const bool is_known = is_of_mail || is_among(kOtherHeaders, name);
    is_certain = is_certain || is_of_mail;
    known += is_known ? 1 : 0;
    if (is_known || name.find('-') != std::string_view::npos) block.size = block.scanned;
  }
  if (block.scanned < lines.size() && trim(lines[block.scanned]).empty())
    block.size = block.scanned;
  if (!is_certain || known < 2) block.size = 0;
  return block;
}

/// True if there were any.
bool drop_headers(std::string& text, Lines lines, NoiseTally* tally) {
  bool is_first = true;
  while (!lines.empty()) {
    const HeaderBlock block = header_block(lines);
    bool is_kept = false;
    for (const std::string_view line : lines.first(block.size)) {
      const std::string_view name = header_name(line);
      if (!name.empty()) is_kept = is_first && is_among(kTextHeaders, name);
      std::size_t size = name.empty() ? 0 : name.size() + 1;
      for (const std::string_view prefix : {" Re:", " RE:", " re:", " Fwd:", " FW:"})
        size += line.substr(size).starts_with(prefix) ? prefix.size() : 0;
      blank_noise(text, is_kept ? line.substr(0, size) : line, Noise::kHeaders, tally);
    }
    is_first = is_first && block.size == 0;
    lines = lines.subspan(std::max<std::size_t>(block.scanned, 1));
  }
  return !is_first;
}

/// The length of the mark that quotes a trimmed line, as in "> text", "|> text" or "AB> text"; 0 if
/// it has none. `sign` is another that this writer quotes with.
std::size_t quote_mark(std::string_view line, char sign) {
  constexpr std::size_t kLongestPrefix = 3;
  const std::string_view prefix = line.substr(0, line.substr(0, kLongestPrefix + 1).find('>'));
  const bool is_marked =
      prefix.size() < line.size() &&
      std::ranges::all_of(
          prefix,
          [](char c) { return (c >= 'A' && c <= 'Z') || c == '|' || c == ':' || c == ' '; });
  if (is_marked) return prefix.size() + 1;
  return line.starts_with(sign) ? 1 : 0;
}

bool is_attribution(std::string_view line) {
  line = trim(line);
  return line.starts_with("In article <") ||
         std::ranges::any_of(kAttributionEnds, [&](auto end) { return line.ends_with(end); });
}

/// Outlook marks no lines, but puts this before the earlier message.
bool starts_earlier_message(std::string_view line) {
  line = trim(line);
  return line.starts_with("---") && line.ends_with("---") &&
         line.find("Original Message") != std::string_view::npos;
}

enum class LineRole : std::uint8_t { kOwn, kQuoted, kNested, kAttribution };

/// `lines` are trimmed, and none is blank.
std::vector<LineRole> roles_of(Lines lines) {
  std::vector roles(lines.size(), LineRole::kOwn);
  char sign = '>';
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (starts_earlier_message(lines[i])) {
      std::ranges::fill(std::span(roles).subspan(i), LineRole::kNested);
      break;
    }
    const bool is_introduced = i > 0 && is_attribution(lines[i - 1]);
    if (is_introduced && std::string_view(":|#}]").find(lines[i].front()) != std::string_view::npos)
      sign = lines[i].front();
    const std::size_t mark = quote_mark(lines[i], sign);
    if (mark == 0) continue;
    const std::string_view rest = trim(lines[i].substr(mark));
    roles[i] =
        quote_mark(rest, sign) > 0 || is_attribution(rest) ? LineRole::kNested : LineRole::kQuoted;
    if (!is_introduced) continue;
    roles[i - 1] = LineRole::kAttribution;
    // A long attribution is wrapped.
    if (i > 1 && (lines[i - 2].starts_with("In article ") ||
                  (lines[i - 2].starts_with("On ") && lines[i - 1].size() < 40))) {
      roles[i - 2] = LineRole::kAttribution;
    }
  }
  return roles;
}

/// The lines up to the writer's last own one, which is not in a signature.
std::size_t answered_lines(Lines lines, std::span<const LineRole> roles) {
  std::size_t answered = 0;
  bool is_signature = false;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    is_signature = roles[i] == LineRole::kOwn && (is_signature || lines[i] == "--");
    if (roles[i] == LineRole::kOwn && !is_signature) answered = i + 1;
  }
  return answered;
}

}  // namespace

void drop_mail_lines(std::string& text, NoiseTally* tally) {
  if (trim(text).find('\n') == std::string_view::npos) return;
  std::vector<std::string_view> lines;
  for (std::string_view rest = text; !rest.empty();) lines.push_back(take_until(rest, '\n'));
  const bool is_mail = drop_headers(text, lines, tally);
  std::ranges::transform(lines, lines.begin(), trim);
  std::erase(lines, "");
  const std::vector<LineRole> roles = roles_of(lines);
  const std::size_t answered = answered_lines(lines, roles);
  // A text that is all quotation is no reply.
  if (!is_mail && answered == 0) return;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (roles[i] != LineRole::kOwn && (roles[i] != LineRole::kQuoted || i >= answered))
      blank_noise(text, lines[i], Noise::kQuotes, tally);
  }
}

}  // namespace ldatrain::corpus
