#include "lda/mallet/java_pattern.hpp"

#include <fmt/format.h>
#include <unicode/regex.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <array>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::mallet {
namespace {

using corpus::is_space;

/// The classes that are ASCII in Java and all of Unicode in ICU.
constexpr auto kAsciiClasses = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"s", R"(\x09-\x0d\x20)"},
    {"w", "a-zA-Z0-9_"},
    {"d", "0-9"},
    {"p{Lower}", "a-z"},
    {"p{Upper}", "A-Z"},
    {"p{Alpha}", "a-zA-Z"},
    {"p{Digit}", "0-9"},
    {"p{Alnum}", "a-zA-Z0-9"},
    {"p{Punct}", R"(\x21-\x2f\x3a-\x40\x5b-\x60\x7b-\x7e)"},
    {"p{Graph}", R"(\x21-\x7e)"},
    {"p{Print}", R"(\x20-\x7e)"},
    {"p{Blank}", R"(\x09\x20)"},
    {"p{Cntrl}", R"(\x00-\x1f\x7f)"},
    {"p{XDigit}", "0-9a-fA-F"},
    {"p{Space}", R"(\x09-\x0d\x20)"},
});

/// Removes one escape, which `rest` has without its backslash, and returns it in ICU's syntax.
/// `is_class` says if it stands for a set of characters.
std::string translate_escape(std::string_view& rest, bool is_unicode, bool& is_class) {
  const char letter = rest.front();
  const char lower = corpus::to_lower(letter);
  std::size_t size = 1;
  if (letter == 'Q') size = std::min(rest.find("\\E"), rest.size());
  if (lower == 'p' && rest.size() > 1)
    size = rest[1] == '{' ? std::min(rest.find('}'), rest.size() - 1) + 1 : 2;
  std::string escape(rest.substr(0, size));
  rest.remove_prefix(size);
  if (lower == 'p' && size == 2) escape = {letter, '{', escape[1], '}'};
  is_class = std::string_view("swdphv").find(lower) != std::string_view::npos;

  const auto* const known = std::ranges::find(kAsciiClasses, lower + escape.substr(1),
                                              [](const auto& entry) { return entry.first; });
  if (is_unicode || known == kAsciiClasses.end()) return '\\' + escape;
  return fmt::format("[{}{}]", letter == lower ? "" : "^", known->second);
}

std::string in_icu_syntax(std::string_view rest) {
  std::string out;
  // ICU lacks the flag U, since its classes are always those of Unicode.
  const std::string_view flags = rest.substr(0, rest.find_first_not_of("idmsuxU", 2) + 1);
  const bool is_unicode =
      flags.starts_with("(?") && flags.ends_with(')') && flags.find('U') != std::string_view::npos;
  if (is_unicode) {
    std::erase(out = flags, 'U');
    if (out == "(?)") out.clear();
    rest.remove_prefix(flags.size());
  }
  int depth = 0;
  bool follows_class = false;
  while (!rest.empty()) {
    const char c = rest.front();
    rest.remove_prefix(1);
    if (c == '\\' && !rest.empty()) {
      out += translate_escape(rest, is_unicode, follows_class);
      continue;
    }
    // Inside brackets, ICU gives ':' a meaning, and '-' between two sets too.
    const bool is_literal = depth > 0 && (c == ':' || (c == '-' && follows_class));
    if (is_literal) out += '\\';
    out += c;
    follows_class = false;
    if (c == '[') ++depth;
    if (c == ']' && depth > 0) --depth;
  }
  return out;
}

// The three patterns that nearly every command uses are matched by the functions below, which are
// many times faster than ICU.

void find_fields(std::string_view text, std::vector<std::string_view>& matches) {
  for (auto field = corpus::take_field(text); !field.empty(); field = corpus::take_field(text))
    matches.push_back(field);
}

void find_default_tokens(std::string_view text, std::vector<std::string_view>& matches) {
  std::size_t start = 0;
  std::size_t end = 0;  // after the last letter that can end a token
  std::size_t length = 0;
  for (std::size_t at = 0; at <= text.size();) {
    const std::size_t here = at;
    const UChar32 code = at < text.size() ? corpus::next_code_point(text, at) : (++at, ' ');
    const std::uint32_t kind = U_GET_GC_MASK(code);
    if ((kind & U_GC_L_MASK) != 0) {
      if (length++ == 0) start = end = here;
      if (length >= 3) end = at;
    } else if ((kind & U_GC_P_MASK) != 0) {
      length += length > 0 ? 1 : 0;
    } else if (std::exchange(length, 0) > 0 && end > start) {
      matches.push_back(text.substr(start, end - start));
    }
  }
}

void find_default_groups(std::string_view line, std::vector<std::string_view>& groups) {
  groups.push_back(line);
  for (int field = 0; field < 2; ++field) {
    groups.emplace_back(line.begin(), std::ranges::find_if(line, is_space));
    line.remove_prefix(groups.back().size());
    while (!line.empty() && (is_space(line.front()) || line.front() == ',')) line.remove_prefix(1);
  }
  groups.push_back(line);
}

}  // namespace

struct JavaPattern::Engine {
  std::unique_ptr<icu::RegexMatcher> matcher;
  icu::LocalUTextPointer input;
  UErrorCode status = U_ZERO_ERROR;

  void start(std::string_view text) {
    input.adoptInstead(utext_openUTF8(input.orphan(), text.empty() ? "" : text.data(),
                                      static_cast<std::int64_t>(text.size()), &status));
    matcher->reset(input.getAlias());
  }

  bool checked(UBool found, std::string_view pattern) const {
    if (U_SUCCESS(status) != 0) return found != 0;
    throw corpus::InputError(fmt::format("the pattern {} failed ({}); simplify it",
                                         corpus::in_quotes(pattern), u_errorName(status)));
  }

  std::string_view group(std::string_view text, int number) {
    const std::int64_t first = matcher->start64(number, status);
    return first < 0 ? "" : text.substr(first, matcher->end64(number, status) - first);
  }
};

JavaPattern::JavaPattern(std::string_view pattern, std::string_view place)
    : pattern_(pattern), engine_(std::make_unique<Engine>()) {
  UErrorCode& status = engine_->status;
  engine_->matcher = std::make_unique<icu::RegexMatcher>(
      icu::UnicodeString::fromUTF8(in_icu_syntax(pattern)), UREGEX_DOTALL, status);
  constexpr std::int32_t kStackBytes = 1 << 30;  // a group repeated over a long line needs much
  engine_->matcher->setStackLimit(kStackBytes, status);
  if (U_SUCCESS(status) != 0) return;
  throw corpus::InputError(
      fmt::format("{}: {} is not a valid regular expression ({}); check its brackets, and that the "
                  "shell leaves its backslashes",
                  place, corpus::in_quotes(pattern), u_errorName(status)));
}

JavaPattern::JavaPattern(JavaPattern&& other) noexcept = default;
JavaPattern& JavaPattern::operator=(JavaPattern&& other) noexcept = default;
JavaPattern::~JavaPattern() = default;

int JavaPattern::groups() const { return engine_->matcher->groupCount(); }

bool JavaPattern::matches_all_of(std::string_view text) {
  engine_->start(text);
  return engine_->checked(engine_->matcher->matches(engine_->status), pattern_);
}

void JavaPattern::find_all(std::string_view text, std::vector<std::string_view>& matches) {
  matches.clear();
  if (pattern_ == kWhitespaceTokenPattern) {
    find_fields(text, matches);
  } else if (pattern_ == kDefaultTokenPattern) {
    find_default_tokens(text, matches);
  } else {
    engine_->start(text);
    while (engine_->checked(engine_->matcher->find(engine_->status), pattern_)) {
      if (const std::string_view match = engine_->group(text, 0); !match.empty())
        matches.push_back(match);
    }
  }
}

bool JavaPattern::find_groups(std::string_view text, std::vector<std::string_view>& groups) {
  groups.clear();
  if (pattern_ == kDefaultLinePattern) {
    find_default_groups(text, groups);
    return true;
  }
  engine_->start(text);
  if (!engine_->checked(engine_->matcher->find(engine_->status), pattern_)) return false;
  for (int number = 0; number <= this->groups(); ++number)
    groups.push_back(engine_->group(text, number));
  return true;
}

}  // namespace ldatrain::mallet
