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
  double standard_error;
  double adjusted_p = 1;      ///< Over the topics, by Benjamini and Hochberg's method.
  bool is_height = false;     ///< Of a trend at a knot. These terms follow the trend's slope.
  std::string baseline = {};  ///< The level, or the trend's start, that the term is compared with.
};

struct Effects {
  std::vector<Effect> rows;  ///< By topic, and then by term.
  std::size_t documents = 0;
  std::size_t clusters = 0;  ///< Fewer than the documents if those are passages.
};

enum class Proportions : std::uint8_t { kUncertain, kFixed };

/// Each of `columns` names a column of the study's notes; see read_covariate(). Throws InputError
/// if one is unknown, constant or collinear with the others, or has too many levels.
Effects estimate_effects(const Study& study, std::span<const std::string> columns,
                         Proportions proportions = Proportions::kUncertain);

/// Tab-separated, with a header.
std::string effects_table(const Model& model, const Effects& effects);
/// For the terminal.
std::string describe_effects(const Model& model, const Effects& effects);

}  // namespace ldatrain::lda
