#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::corpus {

/// A pipe whose writer may wait for an answer to what it has written so far.
class LivePipe final : public ByteStream {
 public:
  /// `path` may be "-". `before_waiting` is called whenever a read is about to block.
  LivePipe(const std::filesystem::path& path, std::function<void()> before_waiting);
  ~LivePipe() override;

  std::size_t read(std::span<char> out) override;
  /// The first call also waits for a whole line, and takes all that comes without a pause. That is
  /// what the encoding and the layout are detected from.
  std::size_t read_some(std::span<char> out) override;
  LivePipe* live_pipe() override { return this; }

  /// Whether the writer has paused. It may take a few milliseconds to tell.
  bool is_paused();

 private:
  bool has_bytes_within(int milliseconds) const;
  std::size_t read_once(std::span<char> out);

  std::string name_;
  std::function<void()> before_waiting_;
  int descriptor_;
  std::size_t last_size_ = 0;  ///< Of the last read.
  bool has_started_ = false;
  bool was_paused_ = false;
  bool has_ended_ = false;
};

}  // namespace ldatrain::corpus
