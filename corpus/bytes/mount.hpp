#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "corpus/bytes/spool.hpp"

namespace ldatrain::corpus {

/// Gives paths to files that are not on a disk, such as `letters.zip/1.txt`. While a Mount lives,
/// open_file() and the functions below find its files, so readers need not know of archives.
class Mount {
 public:
  Mount();
  Mount(const Mount&) = delete;
  Mount& operator=(const Mount&) = delete;
  ~Mount();

  void add(const std::filesystem::path& path, Extent bytes);
  /// For a pipe whose start has been read: the next open_file(path) returns `stream`.
  void add(const std::filesystem::path& path, std::unique_ptr<ByteStream> stream);

  /// Null if no mount has `path`.
  static std::unique_ptr<ByteStream> open(const std::filesystem::path& path);
  static std::optional<Extent> find(const std::filesystem::path& path);

 private:
  std::map<std::string, Extent> files_;
  std::map<std::string, std::unique_ptr<ByteStream>> pipes_;
};

/// Whether `path` is a regular file, or a mounted one.
bool is_file(const std::filesystem::path& path);

/// 0 unless is_file(path).
std::uint64_t size_of_file(const std::filesystem::path& path);

/// The whole of `bytes`, the unread content of `path` after any decompression. They are copied only
/// if they are not in a file as they are.
Extent seekable(const std::filesystem::path& path, Lookahead& bytes);

}  // namespace ldatrain::corpus
