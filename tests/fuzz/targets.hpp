#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::fuzz {

struct Target {
  std::string_view name;
  /// Reads `bytes`. It may throw InputError; any other exception, and any abort, is a finding.
  void (*run)(std::string_view bytes);
  /// Sound inputs to start from.
  std::vector<std::string> (*seeds)();
};

std::vector<Target> targets();

}  // namespace ldatrain::fuzz
