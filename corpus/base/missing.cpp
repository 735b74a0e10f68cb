#include "corpus/base/missing.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

struct MissingMark {
  std::string_view text;
  CellKind kind;  ///< It holds for this kind and the later ones.
  bool ignores_case = true;
};

using enum CellKind;

// Nat and Nan are people, so those two marks come in each spelling that programs use.
constexpr auto kMissingMarks = std::to_array<MissingMark>({
    {"NA", kText, false},
    {"[deleted]", kText, false},
    {"[removed]", kText, false},
    {"[No abstract available]", kText, false},
    {"na", kLabel},
    {"n/a", kLabel},
    {"n.a.", kLabel},
    {"#n/a", kLabel},
    {"<na>", kLabel},
    {"null", kLabel},
    {"\\n", kLabel},
    {"nan", kLabel, false},
    {"NaN", kLabel, false},
    {"NAN", kLabel, false},
    {"nat", kLabel, false},
    {"NaT", kLabel, false},
    {"NAT", kLabel, false},
    {"nan", kQuantity},
    {"nat", kQuantity},
    {"none", kQuantity},
    {"unknown", kQuantity},
    {"missing", kQuantity},
    {"undated", kQuantity},
    {"n.d.", kQuantity},
    {"-", kQuantity},
    {"--", kQuantity},
    {".", kQuantity},
    {"?", kQuantity},
});

}  // namespace

bool is_missing(std::string_view cell, CellKind kind) {
  cell = trim(cell);
  if (cell.empty()) return true;
  return !is_digit(cell.front()) &&
         std::ranges::any_of(kMissingMarks, [&](const MissingMark& mark) {
           if (mark.text.size() != cell.size() || mark.kind > kind) return false;
           return mark.ignores_case ? std::ranges::equal(cell, mark.text, {}, to_lower)
                                    : cell == mark.text;
         });
}

}  // namespace ldatrain::corpus
