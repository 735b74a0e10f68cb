#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::fuzz {

using Seeds = std::vector<std::string>;

struct Target {
  std::string_view name;
  /// Reads `bytes`. It may throw InputError; any other exception, and any abort, is a finding.
  void (*run)(std::string_view bytes);
  /// Sound inputs to start from.
  Seeds (*seeds)();
};

inline std::vector<Target>& targets() {
  static std::vector<Target> all;
  return all;
}

/// A constant of this type adds its target to targets() before the program starts.
struct Registration {
  explicit Registration(Target target) noexcept { targets().push_back(target); }
};

}  // namespace ldatrain::fuzz
