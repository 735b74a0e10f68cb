#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

/// A regular expression in ICU's syntax, in which ^ and $ match at each line. Each thread needs its
/// own.
class Pattern {
 public:
  /// `key` is the setting that messages name. Throws InputError if `source` is not valid.
  Pattern(std::string_view key, const std::string& source);
  Pattern(Pattern&&) noexcept;
  Pattern& operator=(Pattern&&) noexcept;
  ~Pattern();

  /// One that this thread keeps for later calls.
  static Pattern& cached(std::string_view key, const std::string& source);

  /// Starts a search. `text` must last until the next one.
  void search(std::string_view text);
  /// Finds the next match. Throws InputError if the search takes more than linear time.
  bool next();
  bool occurs_in(std::string_view text) {
    search(text);
    return next();
  }

  /// A part of the text. Unset if the group took no part in the match.
  std::optional<std::string_view> group(const std::string& name) const;
  std::string_view match() const;
  std::span<const std::string> group_names() const { return names_; }

 private:
  struct Matcher;

  std::string name_;
  std::string_view text_;
  std::vector<std::string> names_;
  std::unique_ptr<Matcher> matcher_;
};

}  // namespace ldatrain::corpus
