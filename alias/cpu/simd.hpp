#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The choice of vector instructions, for all of ldatrain in this process. It never changes a
/// result, nor what other users of Highway run.
namespace ldatrain::alias::cpu {

/// The levels that this build and this processor both have, widest first; the last is "scalar".
std::vector<std::string> simd_levels();

/// The level that was selected last, or else that of "auto".
std::string simd_level();

/// Selects one of simd_levels(), and returns its name. "auto" is "avx2" if that is among them,
/// since "avx512" can be slower, and otherwise the first. Call it while no other thread is using
/// the library. Throws Error for any other name.
std::string use_simd(std::string_view level);

}  // namespace ldatrain::alias::cpu
