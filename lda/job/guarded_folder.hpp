#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lda/io/folder_lock.hpp"
#include "lda/io/manifest.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::lda {

enum class FileOrigin : std::uint8_t {
  kNone,     ///< There is nothing to lose: no file, an empty one, or a device.
  kOurs,     ///< As ldatrain wrote it.
  kEdited,   ///< Written by ldatrain, and changed since.
  kUnknown,  ///< The user's, or an edited one that no manifest lists.
};

constexpr bool must_be_kept(FileOrigin origin) {
  return origin == FileOrigin::kEdited || origin == FileOrigin::kUnknown;
}

/// Writes files into a folder, and replaces or removes only what ldatrain wrote there. Nothing in
/// the folder changes before commit().
class GuardedFolder {
 public:
  /// Makes and locks the folder. Throws InputError if that fails.
  GuardedFolder(const std::filesystem::path& folder, FolderUse use);

  FileOrigin origin(std::string_view name) const;

  /// Announces a file. Throws InputError if it cannot be written, or would replace one that must be
  /// kept.
  void claim(std::string_view name);
  /// The same, but a file that must be kept will get another name.
  void claim_and_keep(std::string_view name);
  bool is_claimed(std::string_view name) const;

  /// Appends to a claimed file.
  void write(std::string_view name, std::string_view bytes);
  /// Gets all bytes onto the disk.
  void close();

  /// Settles which files will be replaced, and which of the `outdated` ones removed: those that are
  /// ours and not claimed. From then on, a folder of results gets them even if the process dies.
  void prepare(std::span<const std::string_view> outdated = {});
  /// Prepares, unless that is done, takes those steps, and unlocks the folder.
  void commit(std::span<const std::string_view> outdated = {});

 private:
  struct Claim {
    std::string name;
    std::optional<OutputFile> file;
    Fingerprint fingerprint;
  };

  OutputFile& file_of(Claim& claim) const;

  std::filesystem::path folder_;
  FolderUse use_;
  FolderLock lock_;
  Manifest manifest_;
  std::deque<Claim> claims_;
  std::optional<std::vector<std::string>> replaced_;  ///< Or removed. Set by prepare().
};

}  // namespace ldatrain::lda
