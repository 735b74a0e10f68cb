#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "lda/model/study.hpp"

/// Regressions of the topics' proportions on the documents' columns. docs/guides/effects.md has the
/// method.
namespace ldatrain::lda {

struct Effect {
  Topic topic;
  std::string term;
  double estimate;
  double low;  ///< With `high`, the 95% interval.
  double high;
  double p;
  double standard_error;   ///< This, the interval and p are NaN if the term rests on one cluster.
  double adjusted_p = 1;   ///< Over the topics, by Benjamini and Hochberg's method.
  bool is_height = false;  ///< Of a trend at a quartile. These terms follow the trend's slope.
  std::string baseline = {};  ///< The level, or the trend's start, that the term is compared with.
};

struct Effects {
  std::vector<Effect> rows;  ///< By topic, and then by term.
  std::size_t documents = 0;
  std::size_t clusters = 0;  ///< Fewer than the documents if those are passages, or clustered.
  std::string cluster = {};  ///< The column that makes the clusters, if there is one.
};

enum class Proportions : std::uint8_t { kUncertain, kFixed };

struct EffectOptions {
  Proportions proportions = Proportions::kUncertain;
  std::string cluster = {};  ///< A column within whose levels the documents may be alike.
  int threads = 0;           ///< 0: the cores this process may use.
};

/// The parts of `formula`, such as `party*s(day)` and `age`, are added up. Throws InputError if one
/// cannot be read, or a column is unknown, constant, collinear, or has too many levels.
Effects estimate_effects(const Study& study, std::span<const std::string> formula,
                         const EffectOptions& options);
Effects estimate_effects(const Study& study, std::span<const std::string> formula,
                         Proportions proportions = Proportions::kUncertain);

/// Tab-separated, with a header.
std::string effects_table(const Model& model, const Effects& effects);
/// For the terminal.
std::string describe_effects(const Model& model, const Effects& effects);

struct Prediction {
  Topic topic;
  std::size_t point;
  double estimate;
  double low;  ///< With `high`, the 95% interval.
  double high;
};

/// The expected proportions at each combination of the variables' values.
struct Predictions {
  enum class Scale : std::uint8_t { kLevels, kNumbers, kDates };

  std::vector<std::string> variables;
  std::vector<Scale> scales;                     ///< [variables]
  std::vector<std::vector<std::string>> points;  ///< [points][variables]
  std::vector<Prediction> rows;                  ///< By topic, and then by point.
};

/// Throws as estimate_effects() does, and if the combinations are too many.
Predictions predict_proportions(const Study& study, std::span<const std::string> formula,
                                const EffectOptions& options = {});

/// Tab-separated, with a header.
std::string predictions_table(const Model& model, const Predictions& predictions);

}  // namespace ldatrain::lda
