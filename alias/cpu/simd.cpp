#include "alias/cpu/simd.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <cctype>

#include "alias/table.hpp"

namespace ldatrain::alias::cpu {
namespace {

std::int64_t selected = 0;

const std::vector<std::int64_t>& targets() {
  static const std::vector<std::int64_t> kTargets = hwy::SupportedAndGeneratedTargets();
  return kTargets;
}

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_EMU128) return "scalar";  // plain C++ loops, where the compiler allows it
  std::string name = hwy::TargetName(target);
  for (char& c : name) c = static_cast<char>(std::tolower(c));
  return name;
}

}  // namespace

std::vector<std::string> simd_levels() {
  std::vector<std::string> names;
  std::ranges::transform(targets(), std::back_inserter(names), name_of);
  return names;
}

std::string simd_level() { return name_of(selected == 0 ? targets().front() : selected); }

std::string use_simd(std::string_view level) {
  std::string known;
  for (const std::int64_t target : targets()) {
    if (level == "auto" || level == name_of(target)) {
      hwy::DisableTargets(target - 1);  // better targets have lower bits
      selected = target;
      return name_of(target);
    }
    known += ", " + name_of(target);
  }
  throw Error("this processor has no such SIMD level; choose from auto" + known);
}

}  // namespace ldatrain::alias::cpu
