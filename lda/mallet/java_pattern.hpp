#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::mallet {

/// MALLET's default for --token-regex: three or more letters, with any punctuation between them.
inline constexpr std::string_view kDefaultTokenPattern = R"(\p{L}[\p{L}\p{P}]+\p{L})";
inline constexpr std::string_view kWhitespaceTokenPattern = R"(\S+)";
/// Its default for --line-regex.
inline constexpr std::string_view kDefaultLinePattern = R"(^(\S*)[\s,]*(\S*)[\s,]*(.*)$)";

/// A regular expression in Java's syntax, matched against UTF-8 by ICU. One thread may use it.
///
/// As in Java, \s, \w, \d and the POSIX classes such as \p{Alpha} are ASCII only, unless the
/// pattern starts with (?U). Unlike in Java, '.' matches every character.
class JavaPattern {
 public:
  /// Throws InputError, naming `place`, if the pattern is not valid.
  JavaPattern(std::string_view pattern, std::string_view place);
  JavaPattern(JavaPattern&& other) noexcept;
  JavaPattern& operator=(JavaPattern&& other) noexcept;
  ~JavaPattern();

  int groups() const;
  bool matches_all_of(std::string_view text);
  /// Replaces `matches` with those that are not empty.
  void find_all(std::string_view text, std::vector<std::string_view>& matches);
  /// Replaces `groups` with those of the first match, from group 0 on. False if there is none.
  bool find_groups(std::string_view text, std::vector<std::string_view>& groups);

 private:
  struct Engine;

  std::string pattern_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace ldatrain::mallet
