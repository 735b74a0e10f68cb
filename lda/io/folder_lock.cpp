#include "lda/io/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

bool was_removed(int descriptor, const fs::path& folder) {
  struct stat held = {};
  struct stat named = {};
  return ::fstat(descriptor, &held) == 0 &&
         (::stat(folder.c_str(), &named) != 0 || held.st_ino != named.st_ino);
}

}  // namespace

FolderLock::FolderLock(const fs::path& folder, FolderUse use) {
  const int operation = (use == FolderUse::kResults ? LOCK_EX : LOCK_SH) | LOCK_NB;
  // A run that has just failed may remove the folder between our opening and locking it.
  for (int attempts_left = 2;; --attempts_left) {
    make(folder, use);
    descriptor_ = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const int error = descriptor_ >= 0 && ::flock(descriptor_, operation) == 0 ? 0 : errno;
    if (error == 0 && (attempts_left == 0 || !was_removed(descriptor_, folder))) return;
    if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
    if (error == EWOULDBLOCK) {
      throw corpus::InputError(
          fmt::format("{}: the folder is in use by another run; wait until that has ended, or {}",
                      corpus::display_name(folder), other_folder_hint(use)));
    }
    if (error != 0 && (error != ENOENT || attempts_left == 0)) {
      logger().info("{} cannot be locked ({}), so start no other run in it",
                    corpus::display_name(folder), std::generic_category().message(error));
      return;
    }
  }
}

void FolderLock::make(const fs::path& folder, FolderUse use) {
  std::error_code error;
  for (fs::path path = fs::weakly_canonical(folder, error);
       !path.empty() && fs::symlink_status(path, error).type() == fs::file_type::not_found;
       path = path.parent_path()) {
    created_.push_back(path);
  }
  fs::create_directories(folder, error);
  if (!error) return;
  throw corpus::InputError(fmt::format("{}: the output folder cannot be made ({}); {}",
                                       corpus::display_name(folder), error.message(),
                                       other_folder_hint(use)));
}

void FolderLock::release() noexcept {
  for (const fs::path& path : created_) ::rmdir(path.c_str());
  created_.clear();
  if (descriptor_ < 0) return;
  // Closing alone would leave the lock with any process that was forked meanwhile.
  ::flock(descriptor_, LOCK_UN);
  ::close(std::exchange(descriptor_, -1));
}

}  // namespace ldatrain::lda
