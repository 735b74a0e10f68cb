#include <fmt/format.h>

#include "lda/eval/diagnostics.hpp"
#include "lda/io/json.hpp"
#include "lda/io/text.hpp"
#include "lda/report/pages.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {

ComparisonRow comparison_row(const Study& study, int threads) {
  const Scores npmi = standard_npmi(study.model, study.corpus.get(), threads);
  const IterationReport last = study.history.empty() ? IterationReport{} : study.history.back();
  return {study.model.topics(),
          last.iteration,
          last.seconds,
          last.log_likelihood,
          last.perplexity,
          mean_score(npmi),
          count_flagged(diagnose(study.model, npmi, threads))};
}

std::string comparison_table(std::span<const ComparisonRow> rows) {
  std::string table =
      "topics\titerations\tseconds\tloglik_per_token\tperplexity\tnpmi\tflagged_topics\n";
  for (const ComparisonRow& row : rows) {
    table +=
        fmt::format("{}\t{}\t{:.3f}\t{}\t{}\t{}\t{}\n", row.topics, row.iterations, row.seconds,
                    decimal(row.loglik_per_token, 6, ""), decimal(row.perplexity, 3, ""),
                    decimal(row.mean_npmi, 6, ""), row.flagged_topics);
  }
  return table;
}

std::string comparison_page(std::span<const ComparisonRow> rows, bool links) {
  Json runs = Json::array();
  for (const ComparisonRow& row : rows) {
    runs.push_back({{"topics", row.topics},
                    {"iterations", row.iterations},
                    {"seconds", with_digits(row.seconds)},
                    {"loglik", with_digits(row.loglik_per_token)},
                    {"perplexity", with_digits(row.perplexity)},
                    {"npmi", with_digits(row.mean_npmi)},
                    {"flagged", row.flagged_topics}});
  }
  return comparison_html(json_text({{"links", links}, {"runs", std::move(runs)}}));
}

std::string describe_comparison(std::span<const ComparisonRow> rows) {
  std::string text = "topics  iterations   seconds  loglik/token  perplexity    NPMI  flagged\n";
  for (const ComparisonRow& row : rows) {
    text += fmt::format("{:6}  {:10}  {:8.1f}  {:>12}  {:>10}  {:>6}  {:7}\n", row.topics,
                        row.iterations, row.seconds, decimal(row.loglik_per_token, 4, "-"),
                        decimal(row.perplexity, 1, "-"), decimal(row.mean_npmi, 3, "-"),
                        row.flagged_topics);
  }
  return text;
}

}  // namespace ldatrain::lda
