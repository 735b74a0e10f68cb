#pragma once

#include <filesystem>
#include <string_view>

namespace ldatrain::lda {

/// A file that is written under a temporary name and replaces its target only on commit().
/// Standard output ("-"), devices and pipes are written directly.
class OutputFile {
 public:
  /// Throws InputError if the file cannot be made.
  explicit OutputFile(std::filesystem::path target);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes what was not committed.
  ~OutputFile();

  void write(std::string_view bytes);
  /// Gets the bytes onto the disk, after which commit() has nothing left that needs space.
  void close();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

/// Removes the temporary files that killed processes left in a folder.
void remove_orphaned_files(const std::filesystem::path& folder);

/// Removes the temporary files of all OutputFiles. Safe in a signal handler.
void remove_temporary_files() noexcept;

}  // namespace ldatrain::lda
