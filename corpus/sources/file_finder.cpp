#include "corpus/sources/file_finder.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <iterator>
#include <set>
#include <string>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/office/package.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;

/// What file managers and editors leave in folders.
bool is_litter(const fs::path& path) {
  const std::string name = ascii_lower(path.filename().string());
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         name == "__macosx" || name == "thumbs.db" || name == "desktop.ini";
}

/// A folder with one of these is the output of an earlier run.
constexpr std::array<const char*, 2> kSignsOfResults = {"model.lda", "comparison.html"};

bool holds_results(const fs::path& folder, const fs::path& output) {
  std::error_code absent;
  return fs::equivalent(folder, output, absent) ||
         std::ranges::any_of(kSignsOfResults,
                             [&](const char* sign) { return fs::exists(folder / sign, absent); });
}

/// Leaves out the members that the walk of a folder would.
void drop_litter(std::vector<Member>& members) {
  std::set<std::string, std::less<>> results;
  for (const Member& member : members) {
    const std::size_t slash = member.name.rfind('/');
    if (slash != std::string::npos &&
        std::ranges::count(kSignsOfResults, member.name.substr(slash + 1)) > 0) {
      results.insert(member.name.substr(0, slash));
    }
  }
  std::erase_if(members, [&](const Member& member) {
    for (std::string_view rest = member.name; !rest.empty();) {
      const std::string_view part = take_until(rest, '/');
      if (is_litter(part)) return true;
      if (results.contains(std::string_view(member.name.data(), part.data() + part.size())))
        return true;
    }
    return false;
  });
}

bool is_named_as_archive(const fs::path& file) {
  const std::string suffix = ascii_lower(without_compression_suffix(file).extension().string());
  return suffix == ".zip" || suffix == ".tar" || suffix == ".tgz" || suffix == ".tbz2" ||
         suffix == ".txz";
}

/// Whether the sorted `files` have `path`, or something below it.
bool reaches(const std::vector<fs::path>& files, const fs::path& path) {
  const auto found = std::ranges::lower_bound(files, path);
  return found != files.end() && std::ranges::mismatch(path, *found).in1 == path.end();
}

/// What the paths of an archive's members start with.
fs::path root_of(const fs::path& archive) { return archive == "-" ? "standard input" : archive; }

}  // namespace

FileTree FileFinder::walk_folder(const fs::path& folder) {
  Paths files;
  try {
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      if (is_litter(*entry) ||
          (entry->is_directory() && holds_results(*entry, source_.skipped_folder))) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file()) {
        files.push_back(entry->path());
      } else if (entry->is_symlink()) {
        logger().warn("{}: skipped, a link that does not lead to a file", display_name(*entry));
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("{}: cannot be listed ({}); check its permissions",
                                 display_name(folder), error.code().message()));
  }
  unpack_inner(files, nullptr, 0);
  if (files.empty()) {
    throw InputError(fmt::format("{}: the folder has no files; give one that holds the documents",
                                 display_name(folder)));
  }
  return {folder, std::move(files), mount_};
}

std::optional<FileTree> FileFinder::walk_archive(const fs::path& file) {
  if (!is_file(file)) {
    auto bytes = std::make_unique<Lookahead>(
        decompress(open_file(file), display_name(file), source_.max_expansion));
    if (!is_zip(bytes->head()) && !is_tar(bytes->head())) {
      mount_->add(file, std::move(bytes));
      return std::nullopt;
    }
    mount_->add(file, extent_of_stream(*bytes));
  }
  std::optional<Paths> files = unpack(file, nullptr, 1);
  if (!files) return std::nullopt;
  if (files->empty()) {
    throw InputError(fmt::format("{}: the archive has no files; give one that holds the documents",
                                 display_name(file)));
  }
  // An archive of one folder stands for that folder.
  fs::path root = root_of(file);
  const fs::path top = root / *files->front().lexically_relative(root).begin();
  if (top != files->front() && std::ranges::mismatch(top, files->back()).in1 == top.end())
    root = top;
  return FileTree{std::move(root), std::move(*files), mount_};
}

std::optional<FileFinder::Paths> FileFinder::unpack(const fs::path& file, Unarchiver* outer,
                                                    int depth) {
  const std::string name = display_name(file);
  Lookahead bytes(decompress(open_file(file), name, source_.max_expansion));
  std::optional<Extent> zip;
  if (is_zip(bytes.head())) {
    zip = seekable(file, bytes);
    if (is_package(list_zip(*zip, name))) return std::nullopt;
  } else if (!is_tar(bytes.head())) {
    return std::nullopt;
  }
  if (depth > kMaxArchiveDepth) {
    throw InputError(
        fmt::format("{}: archives are nested deeper than the limit of {}; unpack the outer ones",
                    name, kMaxArchiveDepth));
  }
  Unarchiver own({name, size_of_file(file), source_.max_expansion}, spool_);
  Unarchiver& unarchiver = outer != nullptr ? *outer : own;
  std::vector<Member> members = zip ? unarchiver.unzip(*zip, name) : unarchiver.untar(bytes, name);
  drop_litter(members);
  Paths files;
  files.reserve(members.size());
  for (Member& member : members) {
    files.push_back(root_of(file) / member.name);
    mount_->add(files.back(), std::move(member.bytes));
  }
  unpack_inner(files, &unarchiver, depth);
  return files;
}

/// Replaces the archives among `files` with their members, and sorts them all.
void FileFinder::unpack_inner(Paths& files, Unarchiver* outer, int depth) {
  std::ranges::sort(files);
  if (std::ranges::none_of(files, is_named_as_archive)) return;
  Paths all;
  for (const fs::path& file : files) {
    if (!is_named_as_archive(file)) {
      all.push_back(file);
      continue;
    }
    // People keep an archive beside its unpacked copy, which must not count twice.
    const auto is_beside = [&](const fs::path& member) {
      return member != file && reaches(files, file.parent_path() / member.lexically_relative(file));
    };
    try {
      bool is_copy = reaches(files, without_compression_suffix(file).replace_extension());
      Paths members = is_copy ? Paths() : unpack(file, outer, depth + 1).value_or(Paths{file});
      is_copy = is_copy || (!members.empty() && std::ranges::all_of(members, is_beside));
      if (is_copy) {
        logger().warn("{}: skipped, as it seems to be unpacked beside itself", display_name(file));
      } else {
        std::ranges::move(members, std::back_inserter(all));
      }
    } catch (const NotText& error) {
      logger().warn("skipped {}", error.what());
    }
  }
  files = std::move(all);
  std::ranges::sort(files);
}

}  // namespace ldatrain::corpus
