#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/bytes/allowance.hpp"
#include "corpus/bytes/spool.hpp"

/// Zip and tar archives. One that is damaged or encrypted throws NotText.
namespace ldatrain::corpus {

inline constexpr std::uint64_t kMaxArchiveEntries = 1'000'000;

bool is_zip(std::string_view head);
bool is_tar(std::string_view head);

struct Member {
  std::string name;  ///< In UTF-8, with '/' between its parts, none of which is empty, "." or "..".
  Extent bytes;
};

/// The names of the files of a zip archive, which messages call `name`. Nothing is unpacked.
std::vector<std::string> list_zip(const Extent& zip, const std::string& name);

class EntryReader;

/// Unpacks archives into a spool, within limits that hold for all of them together.
class Unarchiver {
 public:
  Unarchiver(Allowance allowance, std::shared_ptr<Spool> spool);

  /// The files whose names are `wanted`, by name. Of two with one name, the later is taken.
  std::vector<Member> unzip(const Extent& zip, const std::string& name,
                            bool (*wanted)(std::string_view) = nullptr);
  std::vector<Member> untar(ByteStream& tar, const std::string& name);

 private:
  std::vector<Member> unpack(EntryReader& reader, bool (*wanted)(std::string_view));

  Allowance allowance_;
  std::shared_ptr<Spool> spool_;
  std::uint64_t entries_ = 0;
};

}  // namespace ldatrain::corpus
