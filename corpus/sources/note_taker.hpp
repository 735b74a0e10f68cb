#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/formats/record_reader.hpp"

namespace ldatrain::corpus {

/// Up to `most` bytes of whole characters from the start of `text`, with single spaces.
std::string opening(std::string_view text, std::size_t most);

/// Collects Notes from records, in a bounded number of bytes for each.
class NoteTaker {
 public:
  static constexpr std::size_t kExcerptBytes = 300;
  static constexpr std::size_t kValueBytes = 1000;  ///< Longer values are cut.
  /// A column of longer values is prose, unless they repeat as labels do.
  static constexpr std::size_t kMeanValueBytes = 80;
  [[deprecated("there is no such limit")]] static constexpr std::size_t kMostColumns = 32;

  NoteTaker() = default;
  /// See Source::label_column.
  explicit NoteTaker(std::string_view label_column);

  void add(const Record& record) { add(record, record.text); }
  /// Takes the excerpt from `text`, and not from the record's own.
  void add(const Record& record, std::string_view text);
  /// Replaces the excerpts of records that were added, from number `first` on.
  void set_excerpts(std::size_t first, std::vector<std::string> excerpts);

  /// Leaves out the columns that are empty or prose. All members get the same columns.
  Notes finish(const Team& team = Team::alone()) &&;

 private:
  struct Candidate {
    Column column;
    std::uint64_t filled = 0;
    std::uint64_t bytes = 0;
    bool dropped = false;
    bool has_labels = false;
    std::set<std::uint64_t> hashes = {};  ///< Of its first different values.

    void count_value(std::uint64_t hash);
    bool is_prose() const;
  };

  Candidate& candidate_named(const std::string& name);
  void add_field(const std::string& name, const std::string& value);

  std::string label_column_;  ///< In lower case.
  std::vector<std::string> excerpts_;
  std::vector<Candidate> candidates_;
  std::unordered_map<std::string, std::size_t> places_;  ///< In candidates_, by name.
};

}  // namespace ldatrain::corpus
