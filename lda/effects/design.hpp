#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lda/effects/basis.hpp"
#include "lda/effects/formula.hpp"

namespace ldatrain::lda {

inline double row_times(std::span<const RowEntry> row, std::span<const double> vector) {
  double sum = 0;
  for (const RowEntry& entry : row) sum += entry.value * vector[entry.column];
  return sum;
}

/// The matrix of a regression: an intercept, and then for each term the products of its
/// covariates' columns. The rows are sparse.
class Design {
 public:
  /// `covariates` have only the rows that are used, and must outlive this. Throws InputError if one
  /// is constant, an interaction has an empty cell, or there are too many coefficients.
  Design(std::span<const Covariate> covariates, std::vector<Term> terms);

  std::size_t rows() const { return pattern_of_.size(); }
  std::size_t width() const { return width_; }
  /// Rows with the same values share a pattern, so that most work need not be done for each.
  std::size_t patterns() const { return entries_.size() / row_size_; }
  std::span<const std::uint32_t> pattern_of() const { return pattern_of_; }
  std::span<const RowEntry> pattern(std::size_t p) const {
    return std::span(entries_).subspan(p * row_size_, row_size_);
  }
  std::span<const RowEntry> row(std::size_t i) const { return pattern(pattern_of_[i]); }
  /// Each pattern's product with `vector`.
  std::vector<double> times(std::span<const double> vector) const;
  /// The row, in full, of a document that has these values of the covariates.
  std::vector<double> row_at(std::span<const double> values) const;
  /// The term that has a column other than the intercept.
  std::string owner_of(std::size_t column) const;
  std::span<const Basis> bases() const { return bases_; }

  /// The figures of all terms. A trend's heights follow its slope.
  std::vector<Contrast> contrasts() const;

  /// [width][width] The roughness of the trends whose smoothness is left to the data.
  std::vector<double> penalty() const;
  std::size_t penalty_rank() const;

 private:
  struct Block {
    Term term;  ///< With the trends last.
    std::size_t first = 0;
    std::size_t width = 1;
  };

  void require_full_cells(const Block& block) const;
  void append_row(std::span<const double> values, std::vector<RowEntry>& entries) const;
  std::vector<double> contrast_weights(const Term& term, std::span<const Contrast* const> parts,
                                       std::span<const std::vector<double>> references) const;

  std::vector<Basis> bases_;
  std::vector<Block> blocks_;
  std::size_t width_ = 1;
  std::size_t row_size_ = 1;
  std::vector<RowEntry> entries_;  ///< [patterns][row_size_]
  std::vector<std::uint32_t> pattern_of_;
};

}  // namespace ldatrain::lda
