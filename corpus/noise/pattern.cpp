#include "corpus/noise/pattern.hpp"

#include <fmt/format.h>
#include <unicode/regex.h>

#include <algorithm>
#include <map>

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {

struct Pattern::Matcher {
  Matcher(const std::string& source, UErrorCode& status)
      : regex(icu::UnicodeString::fromUTF8(source), UREGEX_MULTILINE | UREGEX_UNIX_LINES, status) {}

  /// Not positive if there is no such group.
  int number_of(const std::string& name) const {
    UErrorCode status = U_ZERO_ERROR;
    return regex.pattern().groupNumberFromName(name.c_str(), -1, status);
  }

  std::optional<std::string_view> part(std::string_view text, int number) const {
    UErrorCode status = U_ZERO_ERROR;
    const std::int64_t begin = regex.start64(number, status);
    if (begin < 0) return std::nullopt;
    return text.substr(begin, regex.end64(number, status) - begin);
  }

  icu::RegexMatcher regex;
  icu::LocalUTextPointer input;
};

Pattern::Pattern(std::string_view key, const std::string& source)
    : name_(fmt::format("{}: the pattern {}", key, in_quotes(source))) {
  UErrorCode status = U_ZERO_ERROR;
  matcher_ = std::make_unique<Matcher>(source, status);
  if (U_FAILURE(status) != 0) {
    throw InputError(fmt::format(
        "{} is not a regular expression ({}); check its brackets, and name a group as in "
        "(?<date>.+), with letters and digits",
        name_, u_errorName(status)));
  }
  // ICU cannot list the names.
  for (auto at = source.find("(?<"); at != std::string::npos; at = source.find("(?<", at + 1)) {
    std::string name = source.substr(at + 3, source.find('>', at) - at - 3);
    if (matcher_->number_of(name) > 0) names_.push_back(std::move(name));
  }
}

Pattern::Pattern(Pattern&&) noexcept = default;
Pattern& Pattern::operator=(Pattern&&) noexcept = default;
Pattern::~Pattern() = default;

Pattern& Pattern::cached(std::string_view key, const std::string& source) {
  thread_local std::map<std::string, Pattern> known;
  return known.try_emplace(source, key, source).first->second;
}

void Pattern::search(std::string_view text) {
  // ICU counts in steps of 10,000 choices. So the limit does not depend on the machine.
  constexpr std::size_t kFreeSteps = 1000;
  constexpr std::size_t kBytesPerStep = 50;
  text_ = text;
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUTextPointer& input = matcher_->input;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the length follows
  input.adoptInstead(utext_openUTF8(input.orphan(), text.data(), std::ssize(text), &status));
  matcher_->regex.reset(input.getAlias());
  matcher_->regex.setTimeLimit(
      static_cast<std::int32_t>(kFreeSteps + (text.size() / kBytesPerStep)), status);
}

bool Pattern::next() {
  UErrorCode status = U_ZERO_ERROR;
  const bool is_found = matcher_->regex.find(status) != 0;
  if (U_SUCCESS(status) != 0) return is_found;
  throw InputError(fmt::format(
      "{} runs too long on a text of {} bytes; start it with ^ or a fixed word, and repeat nothing "
      "that is itself repeated",
      name_, text_.size()));
}

std::optional<std::string_view> Pattern::group(const std::string& name) const {
  const int number = matcher_->number_of(name);
  return number > 0 ? matcher_->part(text_, number) : std::nullopt;
}

std::string_view Pattern::match() const { return matcher_->part(text_, 0).value_or(""); }

}  // namespace ldatrain::corpus
