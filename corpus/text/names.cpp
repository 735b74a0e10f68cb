#include "corpus/text/names.hpp"

#include <algorithm>
#include <string>

#include "corpus/base/strings.hpp"
#include "corpus/text/code_points.hpp"

namespace ldatrain::corpus {
namespace {

/// Words that a number follows without making a name, as in mid-90s, under-21 and Jan-93.
constexpr std::string_view kNotNames =
    " mid pre post early late long sub non anti pro ex under over top plus minus age aged circa "
    "about to of and or in on at by for the than with is line lines page pages "
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july "
    "august september october november december ";

bool can_start_name(std::string_view word) {
  return is_spaced_letter(code_point_at(word, 0)) &&
         kNotNames.find(' ' + ascii_lower(word) + ' ') == std::string_view::npos;
}

bool is_greek_letter(std::int32_t code) { return code >= 0x391 && code <= 0x3c9; }

/// The size of the hyphen that starts `text`, or 0.
std::size_t hyphen_size(std::string_view text) {
  if (text.starts_with("\u2010") || text.starts_with("\u2011")) return 3;
  return text.starts_with('-') ? 1 : 0;
}

/// Whether `part` can follow a hyphen in a name: 19, 17A, 1β or α, but not a year.
bool is_designation(std::string_view part) {
  constexpr std::size_t kMostDigits = 3;
  constexpr std::size_t kMostOtherBytes = 3;
  const std::size_t digits = std::min(part.find_first_not_of("0123456789"), part.size());
  if (digits == 0 && !is_greek_letter(code_point_at(part, 0))) return false;
  const auto fits = [](std::int32_t code) { return code < 0x80 || is_greek_letter(code); };
  return digits <= kMostDigits && part.size() - digits <= kMostOtherBytes &&
         run_end(part, 0, fits) == part.size();
}

/// A run of letters and digits in a text, which a sign follows.
struct NameHead {
  std::string_view text;
  std::size_t begin;
  std::size_t end;

  std::string_view word() const { return text.substr(begin, end - begin); }
  std::string_view until(std::size_t last) const { return text.substr(begin, last - begin); }
  std::size_t part_end(std::size_t from) const {
    return run_end(text, from, is_spaced_letter_or_digit);
  }
  char byte_at(std::size_t at) const { return at < text.size() ? text[at] : ' '; }
};

std::string_view with_pluses(const NameHead& head) {
  if (head.byte_at(head.end + 1) != '+' || head.byte_at(head.end + 2) == '+' ||
      !is_spaced_letter(code_point_at(head.word(), 0))) {
    return {};
  }
  const std::size_t end = head.part_end(head.end + 2);
  const char last = to_lower(head.word().back());
  const bool is_compiler = head.word().size() == 1 ? last == 'c' || last == 'g'
                                                   : last == 'c' && head.byte_at(end) != ';';
  if (is_compiler) return head.until(is_digit(head.byte_at(head.end + 2)) ? end : head.end + 2);
  // In code, i++ and count++; are no names.
  const bool is_increment =
      head.word().size() == 1 || end > head.end + 2 ||
      std::string_view(";)]").find(head.byte_at(end)) != std::string_view::npos;
  return is_increment ? std::string_view() : head.until(end);
}

std::string_view with_sharp(const NameHead& head) {
  const char next = head.byte_at(head.end + 1);
  const char letter = to_lower(head.word().front());
  const bool is_name = head.word().size() == 1 && (letter == 'c' || letter == 'f') && next != '#' &&
                       !is_spaced_letter(code_point_at(head.text, head.end + 1));
  return is_name ? head.until(head.end + 1) : std::string_view();
}

/// The parts that single underscores join. It may be just the first.
std::string_view with_underscores(const NameHead& head) {
  std::size_t end = head.end;
  while (head.byte_at(end) == '_' && head.part_end(end + 1) > end + 1) end = head.part_end(end + 1);
  return head.until(end);
}

std::string_view with_designation(NameHead head) {
  const std::size_t start = head.end + hyphen_size(head.text.substr(head.end));
  const std::size_t end = head.part_end(start);
  const std::string_view part = head.text.substr(start, end - start);
  if (!is_designation(part)) return {};
  // Versions, dates and telephone numbers go on; n-1 is arithmetic; Greek has hyphens of its own.
  const bool goes_on =
      (head.byte_at(end) == '.' || head.byte_at(end) == '-') && is_digit(head.byte_at(end + 1));
  const bool is_arithmetic = head.word().size() == 1 && part.size() == 1;
  const bool is_greek = !is_digit(part.front()) && !is_ascii(head.word().front());
  if (goes_on || is_arithmetic || is_greek || !can_start_name(head.word())) return {};

  // Two short parts before the number are one name, as in SARS-CoV-2.
  constexpr std::size_t kShort = 4;
  const std::string_view before = head.text.substr(0, head.begin);
  for (const std::size_t size : {1, 3}) {
    if (head.word().size() > kShort || before.size() <= size ||
        hyphen_size(before.substr(before.size() - size)) != size) {
      continue;
    }
    const std::size_t hyphen = before.size() - size;
    const std::size_t begin = run_start(before, hyphen, is_spaced_letter_or_digit);
    if (hyphen - begin <= kShort && can_start_name(before.substr(begin, hyphen - begin)))
      head.begin = begin;
    break;
  }
  return head.until(end);
}

}  // namespace

std::string_view find_signed_name(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    const char sign = text[at];
    if (is_letter(sign) || sign == text[at - 1]) continue;
    const bool is_hyphen = (sign == '-' || sign == '\xe2') && hyphen_size(text.substr(at)) > 0;
    if (!is_hyphen && sign != '+' && sign != '#' && sign != '_') continue;
    // Most hyphens join two words.
    if (sign == '-' && at + 1 < text.size() && is_letter(text[at + 1])) continue;
    const NameHead head{text, run_start(text, at, is_spaced_letter_or_digit), at};
    if (head.word().empty()) continue;
    std::string_view name;
    if (sign == '_') {
      name = with_underscores(head);
      const std::size_t end = head.begin + name.size();
      const bool is_emphasis =
          head.begin > 0 && text[head.begin - 1] == '_' && head.byte_at(end) == '_';
      if (is_emphasis || end == at) name = {};
      at = end;
    } else if (is_hyphen) {
      name = with_designation(head);
    } else {
      name = sign == '+' ? with_pluses(head) : with_sharp(head);
    }
    if (!name.empty()) return name;
  }
  return {};
}

}  // namespace ldatrain::corpus
