#include "corpus/bytes/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <map>
#include <new>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/bytes/transcode.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kArchiveBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kLongestMemberName = 4096;

/// libarchive converts names to the encoding of the thread's locale, and drops those that it
/// cannot.
class Utf8Locale {
 public:
  Utf8Locale() : previous_(uselocale(utf8())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  static locale_t utf8() {
    static auto* const locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }

  locale_t previous_;
};

/// `name` as Member::name requires. A zip file's names that are not UTF-8 are in DOS's code page.
std::string tidy_member_name(std::string name) {
  if (!simdjson::validate_utf8(name)) name = to_utf8_leniently(name, "ibm437");
  std::string tidy;
  for (std::string_view rest = name; !rest.empty();) {
    const std::string_view part = take_until(rest, '/');
    if (part.empty() || part == "." || part == "..") continue;
    (tidy += tidy.empty() ? "" : "/") += part;
  }
  return tidy;
}

/// The member that a link called `name` leads to; empty if the entry is no link.
std::string link_target(archive_entry* entry, const std::string& name) {
  if (const char* const hard = archive_entry_hardlink(entry)) return tidy_member_name(hard);
  const char* const soft = archive_entry_symlink(entry);
  if (soft == nullptr) return {};
  return (std::filesystem::path(name).parent_path() / soft).lexically_normal().string();
}

}  // namespace

/// The entries of one archive, through libarchive.
class EntryReader {
 public:
  EntryReader(const Extent& zip, std::string name) : name_(std::move(name)), zip_(&zip) {
    // Unlike the streaming reader, this one goes by the directory at the end, as unzip does.
    archive_read_support_format_zip_seekable(handle_.get());
    archive_read_set_seek_callback(handle_.get(), seek);
    open();
  }
  EntryReader(ByteStream& tar, std::string name) : name_(std::move(name)), tar_(&tar) {
    archive_read_support_format_tar(handle_.get());
    open();
  }

  const std::string& name() const { return name_; }

  /// Null at the end. `entries` counts them.
  archive_entry* next(std::uint64_t& entries) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle_.get(), &entry);
    if (status == ARCHIVE_EOF && !failure_) return nullptr;
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
    if (++entries <= kMaxArchiveEntries) return entry;
    throw InputError(fmt::format(
        "{}: the archive has more entries than the limit of {}; unpack it and give the folder",
        name_, kMaxArchiveEntries));
  }

  std::string name_of(archive_entry* entry) const {
    const char* const raw = archive_entry_pathname(entry);
    if (raw == nullptr || std::string_view(raw).size() > kLongestMemberName) {
      throw NotText(name_ + ": the name of an entry cannot be read; unpack it and give the folder");
    }
    return tidy_member_name(raw);
  }

  /// The next bytes of the current entry; empty at its end.
  std::string_view read_data() {
    const la_ssize_t got = archive_read_data(handle_.get(), unpacked_.data(), unpacked_.size());
    if (got < 0) fail();
    return {unpacked_.data(), static_cast<std::size_t>(got)};
  }

 private:
  void open() {
    archive_read_set_read_callback(handle_.get(), read);
    archive_read_set_callback_data(handle_.get(), this);
    if (archive_read_open1(handle_.get()) != ARCHIVE_OK) fail();
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* const reason = archive_error_string(handle_.get());
    if (reason != nullptr && std::string_view(reason).starts_with("Unsupported ZIP compression")) {
      throw NotText(fmt::format(
          "{}: the zip archive uses a compression such as Windows' Deflate64, which cannot be read "
          "here; unpack it and give the folder",
          name_));
    }
    throw NotText(fmt::format(
        "{}: the {} data is damaged, cut short or of an unusual kind ({}); copy or save it again",
        name_, zip_ != nullptr ? "zip" : "tar",
        printable(trim(reason != nullptr ? reason : "no reason is given"))));
  }

  // An exception must not pass through the C library.
  static la_ssize_t read(archive* /*handle*/, void* context, const void** block) {
    auto& self = *static_cast<EntryReader*>(context);
    try {
      const std::size_t got = self.zip_ != nullptr ? self.zip_->read(self.at_, self.packed_)
                                                   : self.tar_->read(self.packed_);
      self.at_ += got;
      *block = self.packed_.data();
      return static_cast<la_ssize_t>(got);
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_int64_t seek(archive* /*handle*/, void* context, la_int64_t offset, int whence) {
    auto& self = *static_cast<EntryReader*>(context);
    std::uint64_t origin = whence == SEEK_CUR ? self.at_ : 0;
    if (whence == SEEK_END) origin = self.zip_->size;
    const std::uint64_t target = origin + static_cast<std::uint64_t>(offset);
    if (target > self.zip_->size) return ARCHIVE_FATAL;
    self.at_ = target;
    return static_cast<la_int64_t>(target);
  }

  static archive* new_handle() {
    archive* const handle = archive_read_new();
    if (handle == nullptr) throw std::bad_alloc();
    return handle;
  }

  Utf8Locale locale_;
  std::string name_;
  const Extent* zip_ = nullptr;
  ByteStream* tar_ = nullptr;
  std::uint64_t at_ = 0;
  std::string packed_ = std::string(kArchiveBlockBytes, '\0');
  std::string unpacked_ = std::string(kArchiveBlockBytes, '\0');
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{new_handle(), archive_read_free};
};

bool is_zip(std::string_view head) {
  return head.starts_with("PK\3\4") || head.starts_with("PK\5\6");
}

bool is_tar(std::string_view head) {
  constexpr std::size_t kMarkAt = 257;
  return head.size() > kMarkAt && head.substr(kMarkAt).starts_with("ustar") &&
         head[kMarkAt - 1] == '\0';
}

std::vector<std::string> list_zip(const Extent& zip, const std::string& name) {
  EntryReader reader(zip, name);
  // Entries may share their bytes, so even the names can be far larger than the archive.
  Allowance allowance(name, zip.size, 2);
  std::vector<std::string> names;
  std::uint64_t entries = 0;
  while (archive_entry* const entry = reader.next(entries)) {
    names.push_back(reader.name_of(entry));
    allowance.spend(names.back().size());
  }
  return names;
}

Unarchiver::Unarchiver(Allowance allowance, std::shared_ptr<Spool> spool)
    : allowance_(std::move(allowance)), spool_(std::move(spool)) {}

std::vector<Member> Unarchiver::unpack(EntryReader& reader, bool (*wanted)(std::string_view)) {
  std::map<std::string, Extent> files;
  std::vector<std::pair<std::string, std::string>> links;
  while (archive_entry* const entry = reader.next(entries_)) {
    std::string name = reader.name_of(entry);
    std::string target = link_target(entry, name);
    allowance_.spend(name.size() + target.size());
    if (name.empty() || (wanted != nullptr && !wanted(name))) continue;
    if (!target.empty()) {
      links.emplace_back(std::move(name), std::move(target));
      continue;
    }
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    if (archive_entry_is_encrypted(entry) != 0) {
      throw NotText(reader.name() + ": the archive has a password; unpack it and give the folder");
    }
    // The declared size may be false, but a true one spares the work.
    allowance_.require(
        static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(entry), 0)));
    Extent bytes{spool_, spool_->size(), 0};
    for (auto block = reader.read_data(); !block.empty(); block = reader.read_data()) {
      allowance_.spend(block.size());
      spool_->append(block);
      bytes.size += block.size();
    }
    files[std::move(name)] = std::move(bytes);
  }
  for (const auto& [name, target] : links) {
    if (const auto file = files.find(target); file != files.end()) {
      allowance_.spend(file->second.size);
      files[name] = file->second;
    } else {
      logger().warn("{}/{}: skipped, a link that does not lead to a file of the archive",
                    reader.name(), printable(name));
    }
  }
  std::vector<Member> members;
  members.reserve(files.size());
  for (auto& [name, bytes] : files) members.push_back({name, std::move(bytes)});
  return members;
}

std::vector<Member> Unarchiver::unzip(const Extent& zip, const std::string& name,
                                      bool (*wanted)(std::string_view)) {
  EntryReader reader(zip, name);
  return unpack(reader, wanted);
}

std::vector<Member> Unarchiver::untar(ByteStream& tar, const std::string& name) {
  EntryReader reader(tar, name);
  std::vector<Member> members = unpack(reader, nullptr);
  // The checksum of a compressed stream is at its end.
  for (std::string rest(kArchiveBlockBytes, '\0'); tar.read(rest) > 0;) {
  }
  return members;
}

}  // namespace ldatrain::corpus
