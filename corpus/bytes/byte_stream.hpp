#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace ldatrain::corpus {

/// A forward-only source of bytes.
class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  ByteStream(ByteStream&&) = default;
  ByteStream& operator=(ByteStream&&) = default;
  virtual ~ByteStream() = default;

  /// Fills `out`, or as much of it as the stream still holds, and returns the number of bytes.
  virtual std::size_t read(std::span<char> out) = 0;
};

/// The bytes of another stream, taken in blocks, for decoders that consume what they can.
class Lookahead final : public ByteStream {
 public:
  explicit Lookahead(std::unique_ptr<ByteStream> source);

  /// The bytes not yet consumed; empty only at the end. The first call sees a whole block.
  std::span<char> peek();
  void consume(std::size_t size) { begin_ += size; }
  std::size_t read(std::span<char> out) override;

 private:
  std::unique_ptr<ByteStream> source_;
  std::unique_ptr<char[]> block_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

/// How messages name `path`.
std::string display_name(const std::filesystem::path& path);

/// The raw bytes of a file, or of standard input for "-".
std::unique_ptr<ByteStream> open_file(const std::filesystem::path& path);

}  // namespace ldatrain::corpus
