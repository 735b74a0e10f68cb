#include "lda/io/renames.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "corpus/base/strings.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kRenamesFileName = ".ldatrain-renames";

/// Gets the folder's names onto the disk, where the file system can do that.
void sync_folder(const fs::path& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> opened(::opendir(folder.c_str()), ::closedir);
  if (const int descriptor = opened ? ::dirfd(opened.get()) : -1; descriptor >= 0)
    ::fsync(descriptor);
}

}  // namespace

// A line has the number of the process that wrote the new file, or 0 for a removal, and the name.
void record_renames(const fs::path& folder, std::span<const std::string_view> replaced,
                    std::span<const std::string_view> removed) {
  OutputFile file(folder / kRenamesFileName);
  for (const std::string_view name : removed) file.write(fmt::format("0 {}\n", name));
  for (const std::string_view name : replaced)
    file.write(fmt::format("{} {}\n", process_number(), name));
  file.commit();
  sync_folder(folder);
}

void finish_renames(const fs::path& folder) {
  const fs::path list = folder / kRenamesFileName;
  // NOLINTBEGIN(clang-analyzer-unix.Stream): `lock` closes it.
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock(std::fopen(list.c_str(), "r+e"),
                                                             std::fclose);
  if (!lock) return;
  // NOLINTEND(clang-analyzer-unix.Stream)
  // Another process may be taking the same steps, or have taken them by now.
  ::flock(::fileno(lock.get()), LOCK_EX);
  if (struct stat held = {}; ::fstat(::fileno(lock.get()), &held) != 0 || held.st_nlink == 0)
    return;

  std::vector<std::pair<fs::path, fs::path>> renames;
  std::ifstream lines(list);
  for (std::string line; std::getline(lines, line);) {
    std::string_view name = line;
    const int owner = corpus::parse_number<int>(corpus::take_until(name, ' ')).value_or(-1);
    if (owner < 0 || name.find('/') != std::string_view::npos || name.starts_with('.')) continue;
    const fs::path file = folder / name;
    const fs::path target = fs::exists(file) ? fs::canonical(file) : file;
    const fs::path temporary = temporary_name(target, owner);
    if (owner > 0 && !fs::exists(temporary)) continue;
    // The model is replaced in one step, between the old files' removal and the new ones' arrival.
    const bool is_model = name == kModelFileName;
    if (owner > 0) renames.insert(is_model ? renames.begin() : renames.end(), {temporary, target});
    if (owner == 0 || (!is_model && !fs::is_symlink(file))) fs::remove(file);
  }
  for (const auto& [from, to] : renames) fs::rename(from, to);
  sync_folder(folder);
  fs::remove(list);
}

}  // namespace ldatrain::lda
