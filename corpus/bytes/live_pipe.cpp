#include "corpus/bytes/live_pipe.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace ldatrain::corpus {
namespace {

constexpr int kPauseMilliseconds = 4;

}  // namespace

LivePipe::LivePipe(const std::filesystem::path& path, std::function<void()> before_waiting)
    : name_(display_name(path)),
      before_waiting_(std::move(before_waiting)),
      descriptor_(open_descriptor(path)) {}

LivePipe::~LivePipe() { ::close(descriptor_); }

bool LivePipe::has_bytes_within(int milliseconds) const {
  pollfd request{descriptor_, POLLIN, 0};
  return has_ended_ || ::poll(&request, 1, milliseconds) > 0;
}

bool LivePipe::is_paused() {
  was_paused_ = !has_bytes_within(was_paused_ ? 0 : kPauseMilliseconds);
  return was_paused_;
}

std::size_t LivePipe::read_once(std::span<char> out) {
  // After a large read the writer is probably copying a file, and only needs a moment to wake up.
  constexpr std::size_t kLargeRead = std::size_t{1} << 14;
  if (!has_bytes_within(last_size_ >= kLargeRead ? 1 : 0)) before_waiting_();
  while (!has_ended_ && !out.empty()) {
    const ssize_t got = ::read(descriptor_, out.data(), out.size());
    if (got < 0 && errno == EAGAIN) has_bytes_within(-1);
    if (got < 0 && errno != EINTR && errno != EAGAIN) refuse_unreadable(name_);
    if (got < 0) continue;
    has_ended_ = got == 0;
    was_paused_ = false;
    return last_size_ = static_cast<std::size_t>(got);
  }
  return 0;
}

std::size_t LivePipe::read(std::span<char> out) {
  std::size_t filled = 0;
  while (filled < out.size() && !has_ended_) filled += read_once(out.subspan(filled));
  return filled;
}

std::size_t LivePipe::read_some(std::span<char> out) {
  std::size_t filled = read_once(out);
  if (std::exchange(has_started_, true)) return filled;
  const auto has_line = [&] { return std::ranges::count(out.first(filled), '\n') > 0; };
  while (filled < out.size() && !has_ended_ && !(has_line() && is_paused()))
    filled += read_once(out.subspan(filled));
  return filled;
}

}  // namespace ldatrain::corpus
