#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>

struct XXH3_state_s;

namespace ldatrain::lda {

inline constexpr std::string_view kManifestFileName = ".ldatrain-files";

/// The checksum of bytes that come in pieces.
class Fingerprint {
 public:
  Fingerprint();

  void add(std::string_view bytes);
  std::uint64_t value() const;
  std::string text() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

/// Empty if the file cannot be read.
std::string fingerprint_of(const std::filesystem::path& file);

/// The files that ldatrain wrote in a folder, with their fingerprints. While a file is being
/// replaced, it has two.
class Manifest {
 public:
  /// Empty if the folder has none, or if something that keeps no manifest has since put another
  /// model there.
  explicit Manifest(const std::filesystem::path& folder);

  bool lists(std::string_view name) const;
  /// Whether the file is as it was written.
  bool matches(std::string_view name) const;

  void add(std::string_view name, std::string fingerprint);
  void forget(std::string_view name);
  void save() const;

 private:
  std::filesystem::path folder_;
  std::set<std::pair<std::string, std::string>> entries_;  ///< Each name with a fingerprint.
};

}  // namespace ldatrain::lda
