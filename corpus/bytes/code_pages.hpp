#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ldatrain::corpus {

struct CodePageGuess {
  std::string encoding;  ///< As ICU names it.
  std::string example;   ///< A word beyond ASCII, as that encoding reads it.
};

/// The legacy encoding that best explains `bytes`. None if they are UTF-8, mostly so, or not text.
std::optional<CodePageGuess> guess_code_page(std::string_view bytes);

}  // namespace ldatrain::corpus
