#pragma once

#include <cstddef>

namespace ldatrain::lda {

/// print_share() may use this many bytes.
inline constexpr std::size_t kShareRoom = 16;

/// Writes what printf's %.6g would, and returns its end. Tables have millions of shares, and for
/// those between 1e-16 and 1 this is several times faster than std::to_chars.
char* print_share(double share, char* out);

}  // namespace ldatrain::lda
