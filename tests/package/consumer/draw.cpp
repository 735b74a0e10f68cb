#include <array>
#include <cstdint>
#include <cstdio>

#include "alias/cpu/build.hpp"
#include "alias/cpu/sample.hpp"

int main() {
  namespace alias = ldatrain::alias;
  const std::array weights = {0.0, 0.0, 3.0};
  std::array<alias::Row, weights.size()> table{};
  alias::cpu::Builder().build<double>(weights, table);
  std::array<std::uint32_t, 2> draws{};
  alias::cpu::sample(table, alias::Random(1), draws);
  std::printf("%u %u\n", draws[0], draws[1]);
}
