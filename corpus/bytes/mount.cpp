#include "corpus/bytes/mount.hpp"

#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace ldatrain::corpus {
namespace {

struct MountTable {
  std::mutex mutex;            ///< Guards the mounts' own members too.
  std::vector<Mount*> mounts;  ///< The newest first.
};

MountTable& mount_table() {
  static MountTable table;
  return table;
}

}  // namespace

Mount::Mount() {
  const std::scoped_lock lock(mount_table().mutex);
  mount_table().mounts.insert(mount_table().mounts.begin(), this);
}

Mount::~Mount() {
  const std::scoped_lock lock(mount_table().mutex);
  std::erase(mount_table().mounts, this);
}

void Mount::add(const std::filesystem::path& path, Extent bytes) {
  const std::scoped_lock lock(mount_table().mutex);
  files_[path.native()] = std::move(bytes);
}

void Mount::add(const std::filesystem::path& path, std::unique_ptr<ByteStream> stream) {
  const std::scoped_lock lock(mount_table().mutex);
  pipes_[path.native()] = std::move(stream);
}

std::unique_ptr<ByteStream> Mount::open(const std::filesystem::path& path) {
  if (const std::optional<Extent> file = find(path)) return file->open();
  const std::scoped_lock lock(mount_table().mutex);
  for (Mount* mount : mount_table().mounts) {
    if (auto pipe = mount->pipes_.extract(path.native())) return std::move(pipe.mapped());
  }
  return nullptr;
}

std::optional<Extent> Mount::find(const std::filesystem::path& path) {
  const std::scoped_lock lock(mount_table().mutex);
  for (const Mount* mount : mount_table().mounts) {
    const auto file = mount->files_.find(path.native());
    if (file != mount->files_.end()) return file->second;
  }
  return std::nullopt;
}

bool is_file(const std::filesystem::path& path) {
  std::error_code absent;
  return Mount::find(path) || (path != "-" && std::filesystem::is_regular_file(path, absent));
}

std::uint64_t size_of_file(const std::filesystem::path& path) {
  if (const std::optional<Extent> file = Mount::find(path)) return file->size;
  std::error_code absent;
  const std::uintmax_t size = std::filesystem::file_size(path, absent);
  return absent ? 0 : size;
}

Extent seekable(const std::filesystem::path& path, Lookahead& bytes) {
  std::optional<Extent> file = Mount::find(path);
  if (!file && is_file(path)) file = extent_of_file(path);
  return file && file->head(bytes.head().size()) == bytes.head() ? *file : extent_of_stream(bytes);
}

}  // namespace ldatrain::corpus
