#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

namespace ldatrain::lda {

enum class FolderUse : std::uint8_t {
  kResults,   ///< A run's results, which exclude every other writer.
  kAddition,  ///< A report or an export. Several may be written at once.
};

/// What a message tells the user to do about a folder that cannot be used.
constexpr std::string_view other_folder_hint(FolderUse use) {
  return use == FolderUse::kResults ? "set output.dir to another folder"
                                    : "give --output another name";
}

/// Makes a folder and keeps other runs out of it. The lock is the kernel's, on the folder itself,
/// so it ends with the process. On a file system without locks, nothing is kept out.
class FolderLock {
 public:
  /// Throws InputError if the folder cannot be made, or is in use.
  FolderLock(const std::filesystem::path& folder, FolderUse use);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() { release(); }

  /// Also removes the folder, if this object made it and it is empty.
  void release() noexcept;

 private:
  void make(const std::filesystem::path& folder, FolderUse use);

  std::vector<std::filesystem::path> created_;  ///< The folder and its parents, if they are new.
  int descriptor_ = -1;
};

}  // namespace ldatrain::lda
