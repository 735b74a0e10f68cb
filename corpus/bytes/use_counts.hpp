#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>

namespace ldatrain::corpus {

/// Counts how often each key has come.
class UseCounts {
 public:
  /// Keys after the first `most_in_memory` are counted in a temporary file.
  explicit UseCounts(std::size_t most_in_memory);
  UseCounts(const UseCounts&) = delete;
  UseCounts& operator=(const UseCounts&) = delete;
  ~UseCounts();

  /// Returns the count with this use.
  std::uint64_t add(std::uint64_t key);

 private:
  class DiskTable;

  std::size_t most_in_memory_;
  std::unordered_map<std::uint64_t, std::uint64_t> first_keys_;
  std::unique_ptr<DiskTable> later_keys_;
};

}  // namespace ldatrain::corpus
