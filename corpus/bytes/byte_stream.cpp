#include "corpus/bytes/byte_stream.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "corpus/base/error.hpp"
#include "corpus/bytes/mount.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;

class FileStream final : public ByteStream {
 public:
  explicit FileStream(const std::filesystem::path& path)
      : name_(display_name(path)), descriptor_(open_descriptor(path)) {}
  ~FileStream() override { ::close(descriptor_); }

  std::size_t read(std::span<char> out) override {
    std::size_t filled = 0;
    while (filled < out.size() && !ended_) {
      const ssize_t got = ::read(descriptor_, out.data() + filled, out.size() - filled);
      if (got < 0 && errno != EINTR) refuse_unreadable(name_);
      if (got > 0) filled += static_cast<std::size_t>(got);
      ended_ = got == 0;
    }
    return filled;
  }

 private:
  std::string name_;
  int descriptor_;
  bool ended_ = false;
};

}  // namespace

Lookahead::Lookahead(std::unique_ptr<ByteStream> source)
    : source_(std::move(source)), block_(std::make_unique_for_overwrite<char[]>(kBlockBytes)) {}

std::span<char> Lookahead::peek() {
  if (begin_ == end_) {
    end_ = source_->read_some({block_.get(), kBlockBytes});
    begin_ = 0;
  }
  return {block_.get() + begin_, end_ - begin_};
}

std::size_t Lookahead::read(std::span<char> out) {
  const std::size_t held = std::min(end_ - begin_, out.size());
  std::copy_n(block_.get() + begin_, held, out.begin());
  consume(held);
  return held == out.size() ? held : held + source_->read(out.subspan(held));
}

std::size_t Lookahead::read_some(std::span<char> out) {
  if (live_pipe() == nullptr) return read(out);
  return begin_ == end_ ? source_->read_some(out)
                        : read(out.first(std::min(end_ - begin_, out.size())));
}

std::string display_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : printable(path.string());
}

std::unique_ptr<ByteStream> open_file(const std::filesystem::path& path) {
  if (std::unique_ptr<ByteStream> mounted = Mount::open(path)) return mounted;
  return std::make_unique<FileStream>(path);
}

int open_descriptor(const std::filesystem::path& path) {
  const std::string name = display_name(path);
  const int descriptor =
      path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) refuse_unreadable(name);
  return descriptor;
}

void refuse_unreadable(const std::string& name) {
  throw InputError(fmt::format("{}: cannot be read ({}); check the path and its permissions", name,
                               std::generic_category().message(errno)));
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace ldatrain::corpus
