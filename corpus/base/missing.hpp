#pragma once

#include <cstdint>
#include <string_view>

namespace ldatrain::corpus {

/// What a cell should hold. That decides what can stand for no value: "null" can be a text, and
/// "unknown" a category.
enum class CellKind : std::uint8_t { kText, kLabel, kQuantity };

/// Whether `cell` is blank, or one of the marks that programs write for a missing value.
bool is_missing(std::string_view cell, CellKind kind = CellKind::kLabel);

}  // namespace ldatrain::corpus
