#pragma once

#include <cstdint>
#include <string_view>

namespace ldatrain::corpus {

/// Refuses, with the estimate, a job of `bytes` that this process could never hold: more than the
/// machine, its container or `ulimit -v` allows.
void require_memory(std::uint64_t bytes, std::string_view job, std::string_view cure);

}  // namespace ldatrain::corpus
