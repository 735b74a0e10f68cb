#include "corpus/bytes/spool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kMostSpooledInMemory = std::size_t{16} << 20;

class ExtentStream final : public ByteStream {
 public:
  explicit ExtentStream(Extent extent) : extent_(std::move(extent)) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t got = extent_.read(at_, out);
    at_ += got;
    return got;
  }

 private:
  Extent extent_;
  std::uint64_t at_ = 0;
};

}  // namespace

int open_temporary_file(std::string& folder_name) {
  std::error_code unusable;
  std::filesystem::path folder = std::filesystem::temp_directory_path(unusable);
  if (unusable) folder = "/tmp";
  folder_name = display_name(folder);
  std::string path = (folder / "ldatrain-XXXXXX").string();
  const int descriptor = ::mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) refuse_temporary_file(folder_name);
  ::unlink(path.c_str());
  return descriptor;
}

void refuse_temporary_file(const std::string& folder_name) {
  throw InputError(
      fmt::format("{}: cannot hold a temporary file ({}); set TMPDIR to a folder with more room",
                  folder_name, std::generic_category().message(errno)));
}

Spool::Spool(const std::filesystem::path& file)
    : name_(display_name(file)), descriptor_(::open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) refuse_unreadable(name_);
  size_ = static_cast<std::uint64_t>(std::max<off_t>(::lseek(descriptor_, 0, SEEK_END), 0));
}

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t Spool::size() const {
  const std::scoped_lock lock(mutex_);
  return size_;
}

void Spool::append(std::string_view bytes) {
  const std::scoped_lock lock(mutex_);
  if (descriptor_ < 0 && size_ + bytes.size() > kMostSpooledInMemory) {
    descriptor_ = open_temporary_file(name_);
    write_out(std::exchange(memory_, {}));
  }
  if (descriptor_ < 0) {
    memory_ += bytes;
  } else {
    write_out(bytes);
  }
  size_ += bytes.size();
}

void Spool::write_out(std::string_view bytes) {
  if (!write_all(descriptor_, bytes)) refuse_temporary_file(name_);
}

void Spool::read(std::uint64_t offset, std::span<char> out) const {
  const std::scoped_lock lock(mutex_);
  if (descriptor_ < 0) {
    memory_.copy(out.data(), out.size(), offset);
    return;
  }
  while (!out.empty()) {
    const ssize_t got = ::pread(descriptor_, out.data(), out.size(), static_cast<off_t>(offset));
    if (got == 0) throw InputError(name_ + ": the file shrank while it was read; run again");
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) refuse_unreadable(name_);
    out = out.subspan(static_cast<std::size_t>(got));
    offset += static_cast<std::uint64_t>(got);
  }
}

std::size_t Extent::read(std::uint64_t at, std::span<char> out) const {
  if (at >= size) return 0;
  out = out.first(std::min<std::uint64_t>(out.size(), size - at));
  spool->read(offset + at, out);
  return out.size();
}

std::unique_ptr<ByteStream> Extent::open() const { return std::make_unique<ExtentStream>(*this); }

std::string Extent::head(std::uint64_t most) const {
  std::string bytes(std::min(most, size), '\0');
  read(0, bytes);
  return bytes;
}

Extent extent_of_file(const std::filesystem::path& file) {
  const auto spool = std::make_shared<Spool>(file);
  return {spool, 0, spool->size()};
}

Extent extent_of_bytes(std::string_view bytes) {
  const auto spool = std::make_shared<Spool>();
  spool->append(bytes);
  return {spool, 0, bytes.size()};
}

Extent extent_of_stream(ByteStream& stream) {
  const auto spool = std::make_shared<Spool>();
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t got = stream.read(block)) spool->append({block.data(), got});
  return {spool, 0, spool->size()};
}

}  // namespace ldatrain::corpus
