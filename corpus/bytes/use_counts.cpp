#include "corpus/bytes/use_counts.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <bit>

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {

/// SQLite keeps a database with no name in a temporary file, and only a small cache in memory.
class UseCounts::DiskTable {
 public:
  DiskTable() {
    sqlite3* opened = nullptr;
    const int status = sqlite3_open("", &opened);
    database_.reset(opened);
    require(status == SQLITE_OK);
    require(sqlite3_exec(opened,
                         "PRAGMA journal_mode = OFF; BEGIN;"
                         "CREATE TABLE uses (key INTEGER PRIMARY KEY, count INTEGER)",
                         nullptr, nullptr, nullptr) == SQLITE_OK);
    sqlite3_stmt* prepared = nullptr;
    require(sqlite3_prepare_v2(opened,
                               "INSERT INTO uses VALUES (?, 1) "
                               "ON CONFLICT (key) DO UPDATE SET count = count + 1 RETURNING count",
                               -1, &prepared, nullptr) == SQLITE_OK);
    add_.reset(prepared);
  }

  std::uint64_t add(std::uint64_t key) {
    sqlite3_bind_int64(add_.get(), 1, std::bit_cast<sqlite3_int64>(key));
    require(sqlite3_step(add_.get()) == SQLITE_ROW);
    const sqlite3_int64 count = sqlite3_column_int64(add_.get(), 0);
    require(sqlite3_reset(add_.get()) == SQLITE_OK);
    return count;
  }

 private:
  void require(bool has_worked) const {
    if (has_worked) return;
    throw InputError(
        fmt::format("the ids cannot be kept in a temporary file ({}); set TMPDIR to a folder with "
                    "room, or name the ids with corpus.id_field",
                    sqlite3_errmsg(database_.get())));
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> add_{nullptr, sqlite3_finalize};
};

UseCounts::UseCounts(std::size_t most_in_memory) : most_in_memory_(most_in_memory) {}

UseCounts::~UseCounts() = default;

std::uint64_t UseCounts::add(std::uint64_t key) {
  if (first_keys_.size() < most_in_memory_ || first_keys_.contains(key)) return ++first_keys_[key];
  if (!later_keys_) later_keys_ = std::make_unique<DiskTable>();
  return later_keys_->add(key);
}

}  // namespace ldatrain::corpus
