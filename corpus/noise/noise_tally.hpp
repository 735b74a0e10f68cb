#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/base/removals.hpp"
#include "corpus/base/team.hpp"

namespace ldatrain::corpus {

enum class Noise : std::uint8_t {
  kAddresses,
  kEncoded,
  kHeaders,
  kQuotes,
  kFrames,
  kPassages,
  kPatterns
};
inline constexpr std::array<std::string_view, 7> kNoiseNames = {"links and addresses",
                                                                "encoded data",
                                                                "mail headers",
                                                                "quoted replies",
                                                                "notices of e-books",
                                                                "repeated passages",
                                                                "matches of preprocess.drop"};

/// Counts what cleaning takes out. Each thread has one.
class NoiseTally {
 public:
  /// Documents come in rising order.
  void start_document(std::uint64_t number) { document_ = number + 1; }
  void add(Noise kind, std::string_view removed);
  void merge(const NoiseTally& other);

  /// The kinds that occurred in the whole team, each with its first example.
  std::vector<Removal> removals(const Team& team) const;

 private:
  struct Entry {
    std::uint64_t words = 0;
    std::uint64_t documents = 0;
    std::uint64_t first = 0;  ///< These two documents count from 1.
    std::uint64_t last = 0;
    std::string example;
  };

  std::array<Entry, kNoiseNames.size()> entries_;
  std::uint64_t document_ = 1;
};

/// Puts spaces for `part`, which lies in `text`, and tells `tally` unless that is null. Line ends
/// stay.
void blank_noise(std::string& text, std::string_view part, Noise kind, NoiseTally* tally);

}  // namespace ldatrain::corpus
