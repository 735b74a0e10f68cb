#pragma once

#include <cctype>
#include <string>
#include <string_view>

#include "tests/ptx/memory.hpp"

namespace ldatrain::ptx {

/// PTX text as words and single marks.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) { skip_space(); }

  std::string_view rest() const { return rest_; }

  std::string_view peek() const {
    std::size_t size = 0;
    while (size < rest_.size() && is_word(rest_[size])) {
      size += rest_.substr(size + 1, 2) == "::" ? 3 : 1;
    }
    return rest_.substr(0, size == 0 ? 1 : size);
  }

  std::string_view next() {
    if (rest_.empty()) throw Trap("the PTX ends early");
    const std::string_view token = peek();
    rest_.remove_prefix(token.size());
    skip_space();
    return token;
  }

  bool take(std::string_view token) {
    if (peek() != token) return false;
    next();
    return true;
  }

  void expect(std::string_view token) {
    if (!take(token)) {
      throw Trap("expected " + std::string(token) + " before " + std::string(rest_.substr(0, 80)));
    }
  }

  void skip_past(char mark) {
    rest_.remove_prefix(std::min(rest_.find(mark), rest_.size() - 1) + 1);
    skip_space();
  }

  bool at_number() const {
    return !rest_.empty() && (rest_[0] == '-' || std::isdigit(rest_[0]) != 0);
  }

  /// An integer, or the bits of a float.
  std::uint64_t number() {
    if (take("-")) return 0 - number();
    const std::string token(next());
    const bool is_float =
        token.size() > 2 && std::string_view("fFdD").find(token[1]) != std::string_view::npos;
    return is_float ? std::stoull(token.substr(2), nullptr, 16) : std::stoull(token, nullptr, 0);
  }

 private:
  static bool is_word(char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '.' || c == '%' || c == '$';
  }

  void skip_space() {
    while (!rest_.empty() && std::isspace(rest_[0]) != 0) rest_.remove_prefix(1);
    if (rest_.starts_with("//")) skip_past('\n');
  }

  std::string_view rest_;
};

}  // namespace ldatrain::ptx
