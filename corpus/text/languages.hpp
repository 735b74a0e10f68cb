#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

struct Language {
  std::string_view code;  ///< ISO 639-1
  std::string_view name;
  std::string_view stopwords;  ///< Separated by spaces.
};

/// Those that have built-in stop words, English first.
std::span<const Language> languages();

/// By code or English name, in any case. Null if there is none.
const Language* find_language(std::string_view code_or_name);

std::vector<std::string> stopwords_of(const Language& language);

}  // namespace ldatrain::corpus
