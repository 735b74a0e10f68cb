#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>

#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::corpus {

/// The descriptor of a new file that has no name. Sets `folder_name` for messages.
int open_temporary_file(std::string& folder_name);
/// Throws the InputError for such a file, whose use has just set errno.
[[noreturn]] void refuse_temporary_file(const std::string& folder_name);

/// Bytes that can be read in any order. They are kept in memory while they are few, and then in a
/// temporary file that has no name. Thread-safe.
class Spool {
 public:
  Spool() = default;
  /// The bytes of a regular file, where they are. Nothing may be appended.
  explicit Spool(const std::filesystem::path& file);
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  std::uint64_t size() const;
  void append(std::string_view bytes);
  /// Fills `out` from `offset`. The spool must hold that many bytes.
  void read(std::uint64_t offset, std::span<char> out) const;

 private:
  void write_out(std::string_view bytes);

  mutable std::mutex mutex_;
  std::string name_;  ///< Of the file, or of the folder that has the temporary one.
  std::string memory_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

/// A range of a spool: one file's bytes.
struct Extent {
  std::shared_ptr<const Spool> spool;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;

  /// Fills `out` from `at`, or as much of it as the range holds, and returns the number of bytes.
  std::size_t read(std::uint64_t at, std::span<char> out) const;
  std::unique_ptr<ByteStream> open() const;
  /// The first `most` bytes.
  std::string head(std::uint64_t most) const;
};

Extent extent_of_file(const std::filesystem::path& file);
Extent extent_of_bytes(std::string_view bytes);
/// Reads `stream` to its end.
Extent extent_of_stream(ByteStream& stream);

}  // namespace ldatrain::corpus
