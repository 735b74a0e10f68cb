#include <fmt/format.h>

#include <algorithm>

#include "lda/eval/diagnostics.hpp"
#include "lda/io/json.hpp"
#include "lda/io/text.hpp"
#include "lda/report/page_data.hpp"
#include "lda/report/pages.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {
namespace {

std::string page_of_rows(std::span<const ComparisonRow> rows, bool links, bool is_search) {
  Json runs = Json::array();
  for (const ComparisonRow& row : rows) {
    runs.push_back({{"topics", row.topics},
                    {"iterations", row.iterations},
                    {"seconds", with_digits(row.seconds)},
                    {"loglik", with_digits(row.loglik_per_token)},
                    {"perplexity", with_digits(row.perplexity)},
                    {"npmi", with_digits(row.mean_npmi)},
                    {"flagged", row.flagged_topics},
                    {"stability", with_digits(row.stability)},
                    {"fit", with_digits(row.fit)},
                    {"score", with_digits(row.score)},
                    {"smoothed", with_digits(row.smoothed_score)},
                    {"error", with_digits(row.score_error)},
                    {"suggested", row.is_suggested}});
  }
  return comparison_html(json_text({{"links", links},
                                    {"isSearch", is_search},
                                    {"range", range_of_topics(rows)},
                                    {"runs", std::move(runs)},
                                    {"tree", topic_tree_json(rows)}}));
}

}  // namespace

ComparisonRow comparison_row(const Study& study, int threads) {
  const Scores npmi = standard_npmi(study.model, study.corpus.get(), threads);
  const IterationReport last = study.history.empty() ? IterationReport{} : study.history.back();
  return {study.model.topics(),
          last.iteration,
          last.seconds,
          last.log_likelihood,
          last.perplexity,
          mean_score(npmi),
          count_flagged(diagnose(study.model, npmi, threads)),
          mean_score(study.model.stability),
          {},
          {},
          false,
          outline_topics(study.model)};
}

std::pair<std::size_t, std::size_t> range_of_topics(std::span<const ComparisonRow> rows) {
  std::pair<std::size_t, std::size_t> range;
  for (const ComparisonRow& row : rows) {
    if (!row.is_in_range) continue;
    range = {range.first == 0 ? row.topics : std::min(range.first, row.topics),
             std::max(range.second, row.topics)};
  }
  return range;
}

std::string comparison_table(std::span<const ComparisonRow> rows) {
  std::string table =
      "topics\titerations\tseconds\tloglik_per_token\tperplexity\tnpmi\tflagged_topics\tstability\t"
      "fit\tscore\tsuggested\tsmoothed\terror\tin_range\n";
  for (const ComparisonRow& row : rows) {
    table +=
        fmt::format("{}\t{}\t{:.3f}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{:d}\t{}\t{}\t{:d}\n", row.topics,
                    row.iterations, row.seconds, decimal(row.loglik_per_token, 6, ""),
                    decimal(row.perplexity, 3, ""), decimal(row.mean_npmi, 6, ""),
                    row.flagged_topics, decimal(row.stability, 4, ""), decimal(row.fit, 4, ""),
                    decimal(row.score, 4, ""), row.is_suggested, decimal(row.smoothed_score, 4, ""),
                    decimal(row.score_error, 4, ""), row.is_in_range);
  }
  return table;
}

std::string comparison_page(std::span<const ComparisonRow> rows, bool links) {
  return page_of_rows(rows, links, false);
}

std::string search_page(std::span<const ComparisonRow> rows, bool links) {
  return page_of_rows(rows, links, true);
}

std::string describe_comparison(std::span<const ComparisonRow> rows) {
  std::string text =
      "topics  iterations   seconds  loglik/token  perplexity    NPMI  flagged  stability  score\n";
  for (const ComparisonRow& row : rows) {
    text +=
        fmt::format("{:6}  {:10}  {:8.1f}  {:>12}  {:>10}  {:>6}  {:7}  {:>9}  {:>5}{}\n",
                    row.topics, row.iterations, row.seconds, decimal(row.loglik_per_token, 4, "-"),
                    decimal(row.perplexity, 1, "-"), decimal(row.mean_npmi, 3, "-"),
                    row.flagged_topics, decimal(row.stability, 2, "-"), decimal(row.score, 3, "-"),
                    row.is_suggested ? "  suggested" : "");
  }
  return text;
}

}  // namespace ldatrain::lda
