#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

/// What the binary files share: a magic word, a version, fields, and a checksum of all that.
namespace ldatrain::lda {

static_assert(std::endian::native == std::endian::little,
              "arrays are stored as they are in memory");

struct BinaryFormat {
  std::string_view magic;
  std::uint32_t version;  ///< The newest. All from 1 on are read.
  std::string_view noun;
  std::string_view cure;  ///< For a damaged file.
};

using Checksum = std::uint64_t;

Checksum checksum_of(std::string_view bytes);

template <class Array>
std::string_view bytes_of(const Array& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]};
}

struct Encoder {
  std::string bytes;

  Encoder() = default;
  explicit Encoder(const BinaryFormat& format) : bytes(format.magic) { number(format.version); }

  template <class T>
  void number(T value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  template <class Array>
  void array(const Array& values) {
    number<std::uint64_t>(values.size());
    bytes.append(bytes_of(values));
  }
  void strings(const std::vector<std::string>& values) {
    number<std::uint64_t>(values.size());
    for (const std::string& value : values) array(value);
  }
};

[[noreturn]] void refuse_damaged(const BinaryFormat& format, std::string_view name,
                                 std::string_view fault);

/// Any fault is an InputError that names the file.
class Decoder {
 public:
  /// Checks the magic word, the checksum and the version.
  Decoder(const BinaryFormat& format, std::string_view bytes, std::string name);

  std::uint32_t version() const { return version_; }
  void require(bool condition, std::string_view fault) const;

  /// The next `count` elements of `size` bytes.
  std::string_view take(std::uint64_t count, std::size_t size);

  template <class T>
  T number() {
    T value{};
    take(1, sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    return value;
  }
  template <class Array>
  void array(Array& values) {
    const auto size = number<std::uint64_t>();
    const std::string_view data = take(size, sizeof values[0]);
    values.resize(size);
    std::ranges::copy(data, reinterpret_cast<char*>(values.data()));
  }
  /// Each must be UTF-8.
  void strings(std::vector<std::string>& values);
  void require_end() const { require(rest_.empty(), "it has bytes left over"); }

 private:
  BinaryFormat format_;
  std::string_view rest_;
  std::string name_;
  std::uint32_t version_ = 0;
};

/// The whole file, or just its start if that is not the format's.
std::string read_binary(const BinaryFormat& format, const std::filesystem::path& path);

}  // namespace ldatrain::lda
