#include "corpus/bytes/allowance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {

Allowance::Allowance(std::string name, std::uint64_t packed_bytes, std::uint64_t max_expansion)
    : name_(std::move(name)), max_expansion_(max_expansion) {
  if (max_expansion > 0 && packed_bytes < left_ / max_expansion) {
    left_ = std::max(kLeast, packed_bytes * max_expansion);
  }
}

void Allowance::require(std::uint64_t bytes, std::uint64_t times) const {
  if (times == 0 || bytes <= left_ / times) return;
  throw InputError(
      fmt::format("{}: it unpacks to over {} times its size, which text does not; if you trust "
                  "the file, set corpus.max_expansion to 0",
                  name_, max_expansion_));
}

void Allowance::spend(std::uint64_t bytes, std::uint64_t times) {
  require(bytes, times);
  left_ -= bytes * times;
}

}  // namespace ldatrain::corpus
