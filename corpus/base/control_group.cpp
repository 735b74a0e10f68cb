#include "corpus/base/control_group.hpp"

#include <algorithm>
#include <fstream>
#include <optional>
#include <string>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;

/// The files of both versions are tried. "max" and -1 stand for no limit.
void tighten(const fs::path& group, GroupLimits& limits) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::uint64_t bytes = 0; std::ifstream(group / name) >> bytes)
      limits.memory = std::min(limits.memory, bytes);
  }
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0)
    limits.cores = std::min<std::uint64_t>(limits.cores, (quota + period - 1) / period);
}

/// The process's path in the hierarchy that is mounted with these options.
std::optional<fs::path> own_group(const fs::path& root, bool is_version_2,
                                  std::string_view options) {
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    std::string_view rest = line;  // number:controllers:path
    take_until(rest, ':');
    const std::string controllers(take_until(rest, ':'));
    if (is_version_2 ? controllers.empty()
                     : (',' + std::string(options) + ',').find(',' + controllers + ',') !=
                           std::string::npos) {
      return rest;
    }
  }
  return std::nullopt;
}

}  // namespace

GroupLimits read_group_limits(const fs::path& root) {
  GroupLimits limits;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // id parent device top place options [tags] - type source options
    std::string_view rest = line;
    for (int field = 0; field < 3; ++field) take_field(rest);
    const fs::path top = take_field(rest);
    fs::path group = root / fs::path(take_field(rest)).relative_path();
    while (!rest.empty() && take_field(rest) != "-") {
    }
    const std::string_view type = take_field(rest);
    if (type != "cgroup" && type != "cgroup2") continue;
    take_field(rest);
    tighten(group, limits);
    const std::optional<fs::path> own = own_group(root, type == "cgroup2", take_field(rest));
    for (const fs::path& part : own.value_or(top).lexically_relative(top)) {
      if (part == "..") break;  // it lies outside of what is mounted
      tighten(group /= part, limits);
    }
  }
  return limits;
}

const GroupLimits& group_limits() {
  static const GroupLimits limits = read_group_limits("/");
  return limits;
}

}  // namespace ldatrain::corpus
