#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>

namespace ldatrain::corpus {

/// What a container or a batch system such as Slurm allows this process.
struct GroupLimits {
  std::uint64_t memory = std::numeric_limits<std::uint64_t>::max();  ///< In bytes.
  std::uint64_t cores = std::numeric_limits<std::uint64_t>::max();   ///< Rounded up.
};

/// The tightest limits of the process's own cgroups and of those above them, in version 1 or 2.
/// `root` is where /proc and the mounts are found.
GroupLimits read_group_limits(const std::filesystem::path& root);

/// Those of this system, read once.
const GroupLimits& group_limits();

}  // namespace ldatrain::corpus
