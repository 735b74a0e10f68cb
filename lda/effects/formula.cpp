#include "lda/effects/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/columns/typed_column.hpp"

namespace ldatrain::lda {
namespace {

using Terms = std::vector<Term>;

void add_terms(Terms& all, const Terms& more) {
  for (const Term& term : more) {
    if (std::ranges::find(all, term) == all.end()) all.push_back(term);
  }
}

// NOLINTBEGIN(misc-no-recursion): kMostSteps bounds the depth.
class FormulaParser {
 public:
  FormulaParser(std::string_view text, std::span<const Column> columns,
                std::vector<Variable>& variables)
      : text_(text), rest_(text), columns_(columns), variables_(variables) {}

  Terms parse() {
    accept("~");
    Terms terms = sum();
    if (!corpus::trim(rest_).empty()) fail("+, * or the end");
    return terms;
  }

 private:
  static constexpr std::string_view kNameEnds = "+,*:)";
  static constexpr std::size_t kMostSteps = 2000;

  Terms sum() {
    Terms terms = product();
    while (accept("+") || accept(",")) add_terms(terms, product());
    return terms;
  }

  Terms product() {
    Terms terms = operand();
    while (accept("*") || accept(":")) {
      const Terms right = operand();
      Terms crossed;
      for (const Term& a : terms) {
        for (const Term& b : right) {
          count_step();
          std::ranges::set_union(a, b, std::back_inserter(crossed.emplace_back()));
        }
      }
      add_terms(terms, right);
      add_terms(terms, crossed);
    }
    return terms;
  }

  Terms operand() {
    count_step();
    if (known_name().empty() && accept("(")) {
      Terms terms = sum();
      expect(")");
      return terms;
    }
    const Variable found = variable();
    const std::size_t place = std::ranges::find(variables_, found) - variables_.begin();
    if (place == variables_.size()) variables_.push_back(found);
    return {{place}};
  }

  Variable variable() {
    if (!known_name().empty()) return {column()};
    if (accept("s(")) {
      Variable trend{column(), Variable::Reading::kSmooth};
      if (accept(",")) {
        const std::string_view before = rest_;
        trend.degrees = corpus::parse_number<std::size_t>(argument("df")).value_or(0);
        if (trend.degrees == 0) {
          rest_ = before;
          fail("the degrees of freedom, as in s(day, 10)");
        }
      }
      expect(")");
      return trend;
    }
    if (accept("factor(") || accept("as.factor(") || accept("relevel(") || accept("C(")) {
      Variable factor{column(), Variable::Reading::kFactor};
      if (accept(",")) factor.baseline = argument("ref");
      expect(")");
      return factor;
    }
    return {column()};
  }

  /// The longest column's name that comes next, so that a name may have signs in it.
  std::string_view known_name() {
    rest_ = corpus::trim(rest_);
    std::string_view longest;
    for (const Column& known : columns_) {
      if (known.name.size() <= longest.size() || !rest_.starts_with(known.name)) continue;
      const std::string_view after = corpus::trim(rest_.substr(known.name.size()));
      if (after.empty() || kNameEnds.find(after.front()) != std::string_view::npos)
        longest = known.name;
    }
    return longest;
  }

  const Column* column() {
    std::string_view name = known_name();
    rest_.remove_prefix(name.size());
    if (name.empty()) name = word(std::string(kNameEnds) + '(');
    if (name.empty()) fail("a column's name");
    if (rest_.starts_with('(')) fail("+ or *; the functions are s() and factor()");
    return &find_column(name, columns_);
  }

  std::string_view argument(std::string_view key) {
    if (const std::string_view before = rest_; !(accept(key) && accept("="))) rest_ = before;
    return word(")");
  }

  /// Text in quotes, or else up to one of `ends`.
  std::string_view word(std::string_view ends) {
    for (const std::string_view quote : {"`", "\"", "'"}) {
      if (!accept(quote)) continue;
      const std::string_view inside = rest_.substr(0, rest_.find(quote));
      rest_.remove_prefix(inside.size());
      expect(quote);
      return inside;
    }
    const std::string_view found = rest_.substr(0, rest_.find_first_of(ends));
    rest_.remove_prefix(found.size());
    return corpus::trim(found);
  }

  bool accept(std::string_view start) {
    rest_ = corpus::trim(rest_);
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  void expect(std::string_view start) {
    if (!accept(start)) fail(start);
  }

  void count_step() {
    if (++steps_ > kMostSteps) throw corpus::InputError("the formula has too many terms");
  }

  [[noreturn]] void fail(std::string_view expected) const {
    throw corpus::InputError(fmt::format(
        "the formula {} cannot be read {}: expected {}", corpus::in_quotes(text_),
        rest_.empty() ? "at its end" : "at " + corpus::in_quotes(corpus::trim(rest_)), expected));
  }

  std::string_view text_;
  std::string_view rest_;
  std::span<const Column> columns_;
  std::vector<Variable>& variables_;
  std::size_t steps_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Formula parse_formula(std::span<const std::string> parts, std::span<const Column> columns) {
  if (parts.empty()) throw corpus::InputError("effects need a column; name one");
  Formula formula;
  for (const std::string& part : parts)
    add_terms(formula.terms, FormulaParser(part, columns, formula.variables).parse());
  std::ranges::stable_sort(formula.terms, {}, &Term::size);
  return formula;
}

}  // namespace ldatrain::lda
