#pragma once

#include <memory>
#include <string>
#include <string_view>

struct sb_stemmer;

namespace ldatrain::corpus {

/// Snowball's stemmer for a language. Each thread needs its own.
class Stemmer {
 public:
  /// With no language, each word is its own stem. Throws InputError for an unknown one.
  explicit Stemmer(const std::string& language = {});

  static bool knows(const std::string& language);

  bool is_active() const { return snowball_ != nullptr; }

  /// Valid until the next call. The words of a phrase, joined by '_', are each stemmed.
  std::string_view stem(std::string_view word);

 private:
  std::unique_ptr<sb_stemmer, void (*)(sb_stemmer*)> snowball_;
  std::string stem_;
};

}  // namespace ldatrain::corpus
