#pragma once

#include <cstdint>
#include <string>

namespace ldatrain::corpus {

/// One kind of text that cleaning took out of a corpus.
struct Removal {
  std::string kind;  ///< A plural, such as "mail headers".
  std::uint64_t words = 0;
  std::uint64_t documents = 0;
  std::string example = {};

  bool operator==(const Removal&) const = default;
};

/// Whether a document repeats an earlier one.
enum class Copy : std::uint8_t { kNo, kExact, kNear };

struct CopyCounts {
  std::uint64_t exact = 0;
  std::uint64_t near = 0;
};

}  // namespace ldatrain::corpus
