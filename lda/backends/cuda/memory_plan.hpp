#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/sampling/options.hpp"

/// Fitting a job into the GPU's memory, before any of it is allocated.
namespace ldatrain::lda::cuda {

/// What train.device_memory and the card allow.
class Budget {
 public:
  explicit Budget(const DeviceOptions& device);

  std::uint64_t bytes() const { return bytes_; }
  /// Throws TooLarge, with the estimate, unless `job` can have this many bytes.
  void require(std::uint64_t needed, std::string_view job) const;

 private:
  std::uint64_t bytes_;
  bool is_capped_;
};

/// Logs that the GPU does the work, and what its memory holds.
void log_device(const DeviceOptions& device, std::string_view memory);

/// Such as "1.5 GB".
std::string size_name(std::uint64_t bytes);

/// While one shard is worked on, the next arrives and the last leaves.
inline constexpr std::size_t kStreamedSlots = 3;

/// Cuts documents into shards, which all stay on the device if they fit.
class Sharder {
 public:
  struct Cut {
    std::vector<Range> shards;
    bool is_resident = true;
  };

  /// No shard spans two of `runs`. A shard takes at most `fixed` bytes and its documents' `cost`.
  Sharder(std::vector<Range> runs, std::uint64_t fixed,
          std::function<std::uint64_t(std::size_t)> cost);

  std::uint64_t least_bytes() const;
  /// `room` must be at least least_bytes().
  Cut cut(std::uint64_t room) const;

 private:
  std::vector<Range> shards_within(std::uint64_t bytes) const;

  std::vector<Range> runs_;
  std::uint64_t fixed_;
  std::function<std::uint64_t(std::size_t)> cost_;
  std::uint64_t resident_bytes_ = 0;
  std::uint64_t dearest_ = 0;
};

}  // namespace ldatrain::lda::cuda
