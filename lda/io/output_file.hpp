#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>
#include <utility>

#include "corpus/base/team.hpp"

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
  /// Replaces bytes that were written. A device or a pipe may refuse that.
  void overwrite(std::uint64_t offset, std::string_view bytes);
  /// Gets the bytes onto the disk, after which commit() has nothing left that needs space.
  void close();
  void commit();
  /// In place of commit(): leaves the temporary file for finish_renames().
  void release();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  std::size_t unsent_ = 0;  ///< Bytes that the disk has not been asked to take.
};

/// Under which an OutputFile of this process is written.
std::filesystem::path temporary_name(const std::filesystem::path& target, int process);

/// Where bytes go: a file, or a function.
class ByteSink {
 public:
  ByteSink(OutputFile& file) : write_([&file](std::string_view bytes) { file.write(bytes); }) {}
  explicit ByteSink(std::function<void(std::string_view)> write) : write_(std::move(write)) {}

  void write(std::string_view bytes) const { write_(bytes); }

 private:
  std::function<void(std::string_view)> write_;
};

/// Gives the leader's `sink` the bytes that each member of a team produces, in order of rank. If
/// that sink throws, the leader throws the same once the others are done.
void write_in_turn(const corpus::Team& team, const ByteSink& sink,
                   const std::function<void(const ByteSink&)>& produce);

/// Removes the temporary files that killed processes left in a folder.
void remove_orphaned_files(const std::filesystem::path& folder);

/// Removes the temporary files of all OutputFiles. Safe in a signal handler.
void remove_temporary_files() noexcept;

}  // namespace ldatrain::lda
