#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

/// What is known of a document beside its words, and the alpha of its own that this gives it.
/// docs/guides/priors.md has the models.
namespace ldatrain::lda {

/// A label's number with the value 1, or a covariate's column of the design with its value.
struct Feature {
  std::uint32_t column;
  float value;

  bool operator==(const Feature&) const = default;
};

/// A row of features for each document. Documents with the same values may share a row. A document
/// whose row is empty has the alpha that all share.
struct DocumentFeatures {
  std::vector<std::uint32_t> row_of = {};    ///< [documents], or empty if nothing is known
  std::vector<std::uint64_t> offsets = {0};  ///< [rows + 1], into `entries`
  std::vector<Feature> entries = {};

  bool empty() const { return row_of.empty(); }
  std::size_t rows() const { return offsets.size() - 1; }
  std::span<const Feature> row(std::size_t r) const {
    return std::span(entries).subspan(offsets[r], offsets[r + 1] - offsets[r]);
  }
  std::span<const Feature> of(std::size_t document) const {
    return empty() ? std::span<const Feature>() : row(row_of[document]);
  }
  /// Returns the number of the new row.
  std::uint32_t add_row(std::span<const Feature> features);
  /// Those of some documents, in that order.
  DocumentFeatures select(std::span<const std::size_t> documents) const;
};

/// The alpha of a label's topic, in a document that has the label.
inline constexpr double kLabelAlpha = 1;

/// How features give a document its alpha. With neither labels nor coefficients, they do not.
struct OwnAlpha {
  /// The first topics belong to labels, and a labelled document has none of them but its own.
  std::uint32_t labels = 0;
  /// [columns][topics] log alpha is the sum of a document's features times these.
  std::vector<float> coefficients = {};
  /// If topics were merged, the number that each of those above has now.
  std::vector<std::uint16_t> merged_into = {};

  bool applies() const { return labels > 0 || !coefficients.empty(); }
  /// Whether it can serve a model of this many topics.
  bool is_valid(std::size_t topics) const;
  /// Sets `alpha`, which comes with the shared values, to those of a document with these features.
  void apply(std::span<const Feature> features, std::span<double> alpha) const;

  bool operator==(const OwnAlpha&) const = default;
};

/// Sets `alpha`, which has a place for each topic of `coefficients`.
void regressed_alpha(std::span<const float> coefficients, std::span<const Feature> features,
                     std::span<float> alpha);

/// A term of the regression. It has the same places in each row that is not empty.
struct FeatureTerm {
  std::uint32_t first_column;
  std::uint32_t columns;
  std::uint32_t first_place;
  std::uint32_t places;
  bool sums_to_one;  ///< Then the intercept can take the mean of its coefficients.
};

/// The labels or the covariates that a run trains with. Each member of a team has those of all.
struct TrainingFeatures {
  DocumentFeatures of_team;
  std::uint32_t labels = 0;
  std::vector<FeatureTerm> terms = {};  ///< Of covariates; the first is the intercept.
};

/// How a column of the documents becomes features.
struct CodedColumn {
  /// Stored models have these values.
  enum class Kind : std::uint8_t { kNumber, kCategory, kTrend };

  std::string name;
  Kind kind = Kind::kNumber;
  bool is_date = false;
  std::vector<std::string> levels = {};
  /// Of a number, its mean and its standard deviation. Of a trend, its knots.
  std::vector<double> points = {};
  std::uint32_t splines = 0;

  bool operator==(const CodedColumn&) const = default;
};

/// What a model must remember to give new documents their features.
struct CovariateCoding {
  std::string formula = {};  ///< As the user wrote it. Empty: the model has no covariates.
  std::vector<CodedColumn> columns = {};
  std::vector<std::vector<std::uint32_t>> terms = {};  ///< The places of the columns of each.

  bool operator==(const CovariateCoding&) const = default;
};

}  // namespace ldatrain::lda
