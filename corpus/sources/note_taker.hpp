#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/formats/record_reader.hpp"

namespace ldatrain::corpus {

/// Collects Notes from records, in a bounded number of bytes for each.
class NoteTaker {
 public:
  static constexpr std::size_t kExcerptBytes = 300;
  static constexpr std::size_t kValueBytes = 120;     ///< Longer values are cut.
  static constexpr std::size_t kMeanValueBytes = 80;  ///< A column of longer ones is prose.
  static constexpr std::size_t kMostColumns = 32;

  void add(const Record& record);

  /// Leaves out the columns that are empty or prose. All members get the same columns.
  Notes finish(const Team& team = Team::alone()) &&;

 private:
  struct Candidate {
    Column column;
    std::uint64_t filled = 0;
    std::uint64_t bytes = 0;
    bool dropped = false;

    bool is_prose() const { return bytes > filled * kMeanValueBytes; }
  };

  /// Null if there is no room for another.
  Candidate* candidate_named(const std::string& name);
  void add_field(const std::string& name, const std::string& value);

  std::vector<std::string> excerpts_;
  std::vector<Candidate> candidates_;
};

}  // namespace ldatrain::corpus
