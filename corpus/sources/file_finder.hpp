#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "corpus/bytes/archive.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/source.hpp"

namespace ldatrain::corpus {

/// How many archives may be one inside the other.
inline constexpr int kMaxArchiveDepth = 4;

/// The files below a folder, or in an archive.
struct FileTree {
  std::filesystem::path root;                ///< Ids are relative to it.
  std::vector<std::filesystem::path> files;  ///< By name, and at least one.
  std::shared_ptr<const Mount> mount;        ///< Has those that are in archives.
};

/// Walks folders and archives, and the archives in those. It leaves out litter and results.
class FileFinder {
 public:
  explicit FileFinder(const Source& source) : source_(source) {}

  FileTree walk_folder(const std::filesystem::path& folder);

  /// None unless the content of `file` is a zip or tar archive. `file` may be a pipe, which is
  /// then mounted, so that it can still be read from its start.
  std::optional<FileTree> walk_archive(const std::filesystem::path& file);

  std::shared_ptr<const Mount> mount() const { return mount_; }

 private:
  using Paths = std::vector<std::filesystem::path>;

  std::optional<Paths> unpack(const std::filesystem::path& file, Unarchiver* outer, int depth);
  void unpack_inner(Paths& files, Unarchiver* outer, int depth);

  const Source& source_;
  std::shared_ptr<Mount> mount_ = std::make_shared<Mount>();
  std::shared_ptr<Spool> spool_ = std::make_shared<Spool>();
};

}  // namespace ldatrain::corpus
