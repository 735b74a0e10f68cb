#include "alias/fault.hpp"

namespace ldatrain::alias {

std::string Fault::message() const {
  const std::string n = std::to_string(number);
  const auto bad_weight = [&](const char* what) {
    return "weight " + n + " is " + what + "; weights must be finite and not negative";
  };
  switch (kind) {
    case Kind::kNegative:
      return bad_weight("negative");
    case Kind::kNan:
      return bad_weight("NaN");
    case Kind::kInfinite:
      return bad_weight("infinite");
    case Kind::kAllZero:
      return "all " + n + " weights are zero; at least one must be positive";
    case Kind::kEmpty:
      return "no weights; a table needs at least one";
    case Kind::kTooMany:
      return n + " weights; the limit is " + std::to_string(kMaxItems);
    case Kind::kTooManyForBatch:
      return n + " weights, more than the batch's largest_table, which can be up to " +
             std::to_string(kMaxSmallTable) + "; build a larger table alone";
    case Kind::kBadOffsets:
      break;
  }
  return "its offsets must rise, and stay within the weights";
}

std::string Fault::message(std::uint64_t table) const {
  return "table " + std::to_string(table) + ": " + message();
}

void check_sizes(std::uint64_t weights, std::uint64_t rows) {
  if (weights == 0) throw Error(Fault{Fault::Kind::kEmpty, 0}.message());
  if (weights > kMaxItems) throw Error(Fault{Fault::Kind::kTooMany, weights}.message());
  if (rows != weights) throw Error("a table needs one row for each weight");
}

void check_table(std::uint64_t rows) {
  if (rows == 0) throw Error("cannot draw from an empty table");
  check_sizes(rows, rows);
}

}  // namespace ldatrain::alias
