#pragma once

#include <cstdint>
#include <string>

namespace ldatrain::corpus {

/// How many bytes a packed file may still unpack to: 64 MiB, or `max_expansion` times its size.
class Allowance {
 public:
  /// Any file may unpack to this much.
  static constexpr std::uint64_t kLeast = std::uint64_t{64} << 20;

  /// A `max_expansion` of 0 allows anything.
  Allowance(std::string name, std::uint64_t packed_bytes, std::uint64_t max_expansion);

  /// Throws an InputError unless `times` times `bytes` are left.
  void require(std::uint64_t bytes, std::uint64_t times = 1) const;
  /// As require(), and takes them.
  void spend(std::uint64_t bytes, std::uint64_t times = 1);

 private:
  std::string name_;
  std::uint64_t max_expansion_;
  std::uint64_t left_ = ~std::uint64_t{0};
};

}  // namespace ldatrain::corpus
