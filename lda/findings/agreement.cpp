#include "lda/findings/agreement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "corpus/base/error.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

/// The documents of each label and largest topic.
struct Crossing {
  std::map<std::pair<std::size_t, std::size_t>, double> cells;
  std::vector<double> labels;
  std::vector<double> topics;
  double documents = 0;
};

Crossing cross_with_topics(const Study& study, const Column& labels) {
  const DocumentTopics& all = study.documents;
  const std::vector<std::size_t> sources = source_numbers(study);
  Crossing crossing{
      {}, std::vector(labels.levels.size(), 0.0), std::vector(study.model.topics(), 0.0)};
  std::vector<double> sums = study.model.priors.alpha;
  std::uint64_t length = 0;
  for (std::size_t d = 0; d < all.documents(); ++d) {
    for (std::uint64_t i = all.offsets[d]; i < all.offsets[d + 1]; ++i)
      sums[all.topics[i]] += all.tokens[i];
    length += all.length(d);
    if (d + 1 < all.documents() && sources[d + 1] == sources[d]) continue;
    if (length > 0 && !std::isnan(labels.codes[d])) {
      const auto label = static_cast<std::size_t>(labels.codes[d]);
      const std::size_t topic = std::ranges::max_element(sums) - sums.begin();
      ++crossing.cells[{label, topic}];
      ++crossing.labels[label];
      ++crossing.topics[topic];
      ++crossing.documents;
    }
    sums = study.model.priors.alpha;
    length = 0;
  }
  return crossing;
}

double pairs_of(double count) { return count * (count - 1) / 2; }

ResultTable overall_scores(const Crossing& crossing) {
  const double n = crossing.documents;
  double information = 0;
  double together = 0;
  std::vector<double> majorities(crossing.topics.size());
  for (const auto& [key, count] : crossing.cells) {
    const auto [label, topic] = key;
    information += count * std::log(count * n / (crossing.labels[label] * crossing.topics[topic]));
    together += pairs_of(count);
    majorities[topic] = std::max(majorities[topic], count);
  }
  double entropies = 0;
  const auto add_margin = [&](const std::vector<double>& counts) {
    double pairs = 0;
    for (const double count : counts) {
      entropies += count > 0 ? count * std::log(n / count) : 0;
      pairs += pairs_of(count);
    }
    return pairs;
  };
  const double of_labels = add_margin(crossing.labels);
  const double of_topics = add_margin(crossing.topics);
  const double expected = of_labels * of_topics / pairs_of(n);
  const double room = ((of_labels + of_topics) / 2) - expected;
  return {{"documents", "purity", "nmi", "adjusted_rand"},
          {{static_cast<std::int64_t>(n), std::reduce(majorities.begin(), majorities.end()) / n,
            2 * information / entropies, room > 0 ? (together - expected) / room : 1.0}}};
}

}  // namespace

Agreement agreement_with(const Study& study, std::string_view column) {
  require_documents(study, "labels");
  const Column labels = as_category(
      find_column(column, study.notes ? study.notes->columns : std::span<const Column>()));
  const Crossing crossing = cross_with_topics(study, labels);
  if (std::ranges::count_if(crossing.labels, [](double count) { return count > 0; }) < 2) {
    throw corpus::InputError(fmt::format(
        "{} has fewer than two labels, or too many different ones; choose another column",
        corpus::in_quotes(labels.name)));
  }
  Agreement agreement{overall_scores(crossing),
                      {{"label", "documents", "topic", "precision", "recall", "f1", "name"}}};
  std::vector<std::vector<ResultTable::Cell>>& rows = agreement.labels.rows;
  std::size_t last = labels.levels.size();
  double best = 0;
  for (const auto& [key, count] : crossing.cells) {
    const auto [label, topic] = key;
    const double f1 = 2 * count / (crossing.labels[label] + crossing.topics[topic]);
    if (label == last && f1 <= best) continue;
    if (label != last) rows.emplace_back();
    last = label;
    best = f1;
    rows.back() = {labels.levels[label],
                   static_cast<std::int64_t>(crossing.labels[label]),
                   static_cast<std::int64_t>(topic),
                   count / crossing.topics[topic],
                   count / crossing.labels[label],
                   f1,
                   std::string(name_of_topic(study.model, topic))};
  }
  return agreement;
}

}  // namespace ldatrain::lda
