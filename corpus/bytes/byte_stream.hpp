#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace ldatrain::corpus {

class LivePipe;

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
  /// The same, but it may stop short where it would wait for a LivePipe. 0 only at the end.
  virtual std::size_t read_some(std::span<char> out) { return read(out); }
  /// Null, unless these are the bytes of such a pipe as they are.
  virtual LivePipe* live_pipe() { return nullptr; }
};

/// The bytes of another stream, taken in blocks, for decoders that consume what they can.
class Lookahead final : public ByteStream {
 public:
  explicit Lookahead(std::unique_ptr<ByteStream> source);

  /// The bytes not yet consumed; empty only at the end. The first call sees a whole block.
  std::span<char> peek();
  /// peek() as text, for telling what a file is.
  std::string_view head() { return {peek().data(), peek().size()}; }
  void consume(std::size_t size) { begin_ += size; }
  std::size_t read(std::span<char> out) override;
  std::size_t read_some(std::span<char> out) override;
  LivePipe* live_pipe() override { return source_->live_pipe(); }

 private:
  std::unique_ptr<ByteStream> source_;
  std::unique_ptr<char[]> block_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

/// How messages name `path`.
std::string display_name(const std::filesystem::path& path);

/// The raw bytes of a file, which may be mounted, or of standard input for "-".
std::unique_ptr<ByteStream> open_file(const std::filesystem::path& path);

/// A descriptor of a file on the system, or of standard input for "-". Throws InputError.
int open_descriptor(const std::filesystem::path& path);

/// Throws the InputError for a file whose opening or reading has just set errno.
[[noreturn]] void refuse_unreadable(const std::string& name);

/// False, with errno set, if not all of `bytes` could be written.
bool write_all(int descriptor, std::string_view bytes);

}  // namespace ldatrain::corpus
