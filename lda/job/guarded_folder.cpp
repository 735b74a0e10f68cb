#include "lda/job/guarded_folder.hpp"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/renames.hpp"
#include "lda/legacy/unlisted_files.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

/// Renames topics.tsv to topics.kept1.tsv, or to the next such name that is free.
void set_aside(const fs::path& path) {
  const fs::path file = fs::canonical(path);  // OutputFile writes through a link
  fs::path kept;
  for (int number = 1; kept.empty() || fs::exists(fs::symlink_status(kept)); ++number) {
    kept = file.parent_path() /
           fmt::format("{}.kept{}{}", file.stem().string(), number, file.extension().string());
  }
  fs::rename(file, kept);
  logger().warn("{} was not as ldatrain wrote it, so it is kept as {}", corpus::display_name(path),
                corpus::display_name(kept));
}

}  // namespace

GuardedFolder::GuardedFolder(const fs::path& folder, FolderUse use)
    : folder_(folder), use_(use), lock_(folder, use), manifest_(folder) {
  finish_renames(folder);
  manifest_ = Manifest(folder);
  remove_orphaned_files(folder);
}

FileOrigin GuardedFolder::origin(std::string_view name) const {
  const fs::path path = folder_ / name;
  std::error_code absent;
  if (!fs::is_regular_file(path, absent)) return FileOrigin::kNone;
  const bool is_listed = manifest_.lists(name);
  if (is_listed ? manifest_.matches(name) : looks_as_written(folder_, name))
    return FileOrigin::kOurs;
  if (fs::is_empty(path, absent)) return FileOrigin::kNone;
  return is_listed ? FileOrigin::kEdited : FileOrigin::kUnknown;
}

void GuardedFolder::claim(std::string_view name) {
  if (const FileOrigin found = origin(name); must_be_kept(found)) {
    throw corpus::InputError(fmt::format(
        "{}: the results would overwrite this file, which {}; rename or delete it, or {}",
        corpus::display_name(folder_ / name),
        found == FileOrigin::kEdited ? "has changed since ldatrain wrote it"
                                     : "ldatrain did not write as it is",
        other_folder_hint(use_)));
  }
  claim_and_keep(name);
}

void GuardedFolder::claim_and_keep(std::string_view name) {
  // A trial shows any fault before the work starts. It would end the stream of a pipe.
  if (std::error_code absent; !fs::is_other(folder_ / name, absent)) {
    const OutputFile trial(folder_ / name);
  }
  claims_.emplace_back().name = name;
}

bool GuardedFolder::is_claimed(std::string_view name) const {
  return std::ranges::find(claims_, name, &Claim::name) != claims_.end();
}

OutputFile& GuardedFolder::file_of(Claim& claim) const {
  return claim.file ? *claim.file : claim.file.emplace(folder_ / claim.name);
}

void GuardedFolder::write(std::string_view name, std::string_view bytes) {
  const auto claim = std::ranges::find(claims_, name, &Claim::name);
  if (claim == claims_.end()) throw std::logic_error(fmt::format("{} is not claimed", name));
  file_of(*claim).write(bytes);
  claim->fingerprint.add(bytes);
}

void GuardedFolder::close() {
  for (Claim& claim : claims_) file_of(claim).close();
}

void GuardedFolder::prepare(std::span<const std::string_view> outdated) {
  close();
  // The user may have changed the folder during a long run. All files are judged before any is
  // touched, since an unlisted one is judged by its neighbours.
  manifest_ = Manifest(folder_);
  std::vector<std::string_view> ours;
  std::vector<std::string_view> in_the_way;
  for (const Claim& claim : claims_) {
    const FileOrigin found = origin(claim.name);
    if (found == FileOrigin::kOurs) ours.emplace_back(claim.name);
    if (must_be_kept(found)) in_the_way.emplace_back(claim.name);
  }
  for (const std::string_view name : outdated) {
    const FileOrigin found = is_claimed(name) ? FileOrigin::kNone : origin(name);
    if (found == FileOrigin::kOurs) ours.push_back(name);
    if (found != FileOrigin::kEdited) continue;
    logger().warn("{} is of an earlier run, but has been edited, so it stays",
                  corpus::display_name(folder_ / name));
  }

  // With both versions listed, a run that is killed among the renames leaves only known files.
  for (const std::string_view name : ours) {
    if (!manifest_.lists(name)) manifest_.add(name, fingerprint_of(folder_ / name));
  }
  for (const Claim& claim : claims_) manifest_.add(claim.name, claim.fingerprint.text());
  manifest_.save();

  for (const std::string_view name : in_the_way) set_aside(folder_ / name);
  replaced_.emplace(ours.begin(), ours.end());
  replaced_->insert(replaced_->end(), in_the_way.begin(), in_the_way.end());
  if (use_ != FolderUse::kResults) return;
  std::vector<std::string_view> claimed;
  claimed.reserve(claims_.size());
  for (const Claim& claim : claims_) claimed.emplace_back(claim.name);
  std::erase_if(ours, [&](std::string_view name) { return is_claimed(name); });
  record_renames(folder_, claimed, ours);
  for (Claim& claim : claims_) file_of(claim).release();
}

void GuardedFolder::commit(std::span<const std::string_view> outdated) {
  if (!replaced_) prepare(outdated);
  finish_renames(folder_);
  for (const std::string& name : replaced_.value_or(std::vector<std::string>()))
    manifest_.forget(name);
  for (Claim& claim : claims_) {
    file_of(claim).commit();
    manifest_.forget(claim.name);
    manifest_.add(claim.name, claim.fingerprint.text());
  }
  if (replaced_ != std::vector<std::string>()) manifest_.save();
  claims_.clear();
  lock_.release();
}

}  // namespace ldatrain::lda
