#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The choice of vector instructions, for the whole process. It never changes a result.
namespace ldatrain::alias::cpu {

/// The levels that this build and this processor both have, best first; the last is "scalar".
std::vector<std::string> simd_levels();

/// The level that was selected last, or else the best.
std::string simd_level();

/// Selects one of simd_levels(), or the best for "auto", and returns its name. Call it while no
/// other thread is using the library. Throws Error for any other name.
std::string use_simd(std::string_view level);

}  // namespace ldatrain::alias::cpu
