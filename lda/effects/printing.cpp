#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "corpus/base/error.hpp"
#include "lda/effects/effects.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

char star(const Effect& effect) { return effect.adjusted_p < 0.05 ? '*' : ' '; }

/// A topic's effects: one term, and for a trend the heights after it.
using TermRows = std::span<const Effect>;

std::string terms_table(const Model& model, std::span<const TopicSummary> topics,
                        std::span<const TermRows> rows) {
  const auto label_of = [&](const Effect& effect) {
    return printable_topic(model, effect.topic, topics[effect.topic]);
  };
  const std::string& term = rows.front().front().term;
  const std::string& baseline = rows.front().front().baseline;
  std::string text = fmt::format(
      "\n{}\ntopic   estimate        95% interval       adjusted p  words\n",
      corpus::printable(baseline.empty() ? term : term + ", compared with " + baseline));
  for (const TermRows terms : rows) {
    const Effect& row = terms.front();
    text += fmt::format("{:5}  {:+9.3g}  {:+9.3g} to {:<+9.3g}  {:>10.2g} {}  {}\n", row.topic,
                        row.estimate, row.low, row.high, row.adjusted_p, star(row), label_of(row));
  }
  if (rows.front().size() == 1) return text;

  text += fmt::format("\n{}: the change since {}, at\ntopic", corpus::printable(term),
                      rows.front()[1].baseline);
  for (const Effect& height : rows.front().subspan(1))
    text += fmt::format(" {:>10}  ", height.term.substr(term.size() + 1));
  text += " words\n";
  for (const TermRows terms : rows) {
    text += fmt::format("{:5}", terms.front().topic);
    for (const Effect& height : terms.subspan(1))
      text += fmt::format(" {:+10.3f} {}", height.estimate, star(height));
    text += fmt::format(" {}\n", label_of(terms.front()));
  }
  return text;
}

}  // namespace

std::string effects_table(const Model& model, const Effects& effects) {
  std::string table = "topic\tterm\testimate\tlow\thigh\tp\tp_adjusted\tse\tname\n";
  for (const Effect& row : effects.rows) {
    table +=
        fmt::format("{}\t{}\t{:.8g}\t{:.8g}\t{:.8g}\t{:.6g}\t{:.6g}\t{:.8g}\t{}\n", row.topic,
                    text_cell(row.term), row.estimate, row.low, row.high, row.p, row.adjusted_p,
                    row.standard_error, text_cell(name_of_topic(model, row.topic)));
  }
  return table;
}

std::string predictions_table(const Model& model, const Predictions& predictions) {
  const auto cells = [&](const std::vector<std::string>& values, bool are_names) {
    std::string text;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const bool is_text = are_names || predictions.scales[i] == Predictions::Scale::kLevels;
      text += (is_text ? text_cell(values[i]) : values[i]) + '\t';
    }
    return text;
  };
  std::string table =
      "topic\t" + cells(predictions.variables, true) + "estimate\tlow\thigh\tname\n";
  for (const Prediction& row : predictions.rows) {
    table += fmt::format("{}\t{}{:.8g}\t{:.8g}\t{:.8g}\t{}\n", row.topic,
                         cells(predictions.points[row.point], false), row.estimate, row.low,
                         row.high, text_cell(name_of_topic(model, row.topic)));
  }
  return table;
}

std::string describe_effects(const Model& model, const Effects& effects) {
  constexpr std::size_t kWords = 6;
  const std::vector<TopicSummary> topics = summarize_topics(model, kWords);
  const std::size_t terms = effects.rows.size() / topics.size();
  std::string text =
      fmt::format("The change in each topic's proportion, from {} ", effects.documents);
  if (!effects.cluster.empty()) {
    text += fmt::format("documents in {} clusters of {}.", effects.clusters,
                        corpus::printable(effects.cluster));
  } else if (effects.clusters < effects.documents) {
    text += fmt::format("passages of {} documents.", effects.clusters);
  } else {
    text += "documents.";
  }
  text += "\nA star marks an adjusted p below 0.05.\n";
  for (std::size_t term = 0; term < terms;) {
    std::size_t end = term + 1;
    while (end < terms && effects.rows[end].is_height) ++end;
    std::vector<TermRows> rows;
    for (std::size_t i = term; i < effects.rows.size(); i += terms)
      rows.push_back(TermRows(effects.rows).subspan(i, end - term));
    std::ranges::stable_sort(rows, std::greater(),
                             [](TermRows row) { return row.front().estimate; });
    text += terms_table(model, topics, rows);
    term = end;
  }
  return text;
}

}  // namespace ldatrain::lda
