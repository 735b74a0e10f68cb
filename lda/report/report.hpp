#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "lda/model/study.hpp"

/// The pages that show a model, or compare several. Each is one file that works offline.
namespace ldatrain::lda {

inline constexpr std::string_view kReportFileName = "report.html";

/// report.html, with whatever parts the study has. The members of a team call it together, and all
/// but the leader get an empty string.
std::string render_report(const Study& study, int threads);

/// The corpus, the preprocessing, the settings and the version, in prose for a paper.
std::string methods_paragraph(const Study& study);

/// What the comparison keeps of a topic, to show how topics split.
struct TopicOutline {
  double share = 0;
  std::string words = {};
  std::vector<std::pair<WordId, float>> weights = {};  ///< p(w | k) of its commonest words.
};

/// None if the model has too many topics to draw.
std::vector<TopicOutline> outline_topics(const Model& model);

/// The figures of one run among several with different numbers of topics.
struct ComparisonRow {
  std::size_t topics = 0;
  std::uint32_t iterations = 0;
  double seconds = 0;
  std::optional<double> loglik_per_token = {};
  std::optional<double> perplexity = {};  ///< Of the held-out documents, if there are any.
  std::optional<double> mean_npmi = {};
  std::size_t flagged_topics = 0;
  std::optional<double> stability = {};  ///< The mean of the topics.
  // These three are from search_topic_counts().
  std::optional<double> fit = {};
  std::optional<double> score = {};
  bool is_suggested = false;
  std::vector<TopicOutline> outline = {};
  // So are these. The first two are unset if the scores were not smoothed.
  std::optional<double> smoothed_score = {};
  std::optional<double> score_error = {};
  bool is_in_range =
      false;  ///< Of the numbers of topics that score about as well as the suggested.
};

/// The fewest and the most topics of the rows that are in the range; zeros if none is.
std::pair<std::size_t, std::size_t> range_of_topics(std::span<const ComparisonRow> rows);

/// The run's own figures are those of the end of its history. A team calls it together.
ComparisonRow comparison_row(const Study& study, int threads);

/// comparison.tsv
std::string comparison_table(std::span<const ComparisonRow> rows);
/// comparison.html. With `links`, the row of N topics leads to kN/report.html.
std::string comparison_page(std::span<const ComparisonRow> rows, bool links = true);
/// The same for the rows of a search. With `links`, the chosen one leads to report.html.
std::string search_page(std::span<const ComparisonRow> rows, bool links = true);
/// For the terminal.
std::string describe_comparison(std::span<const ComparisonRow> rows);

}  // namespace ldatrain::lda
