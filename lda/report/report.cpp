#include "lda/report/report.hpp"

#include <algorithm>
#include <numeric>

#include "lda/eval/diagnostics.hpp"
#include "lda/io/text.hpp"
#include "lda/report/best_documents.hpp"
#include "lda/report/groupings.hpp"
#include "lda/report/page_words.hpp"
#include "lda/report/pages.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostShownTopics = 2000;
constexpr std::size_t kMostCurvePoints = 500;
constexpr std::size_t kTopicNameBytes = 100;

/// The named topics, and then the largest.
ShownTopics choose_shown(const Model& model, std::span<const std::uint64_t> totals) {
  ShownTopics shown{std::vector<Topic>(totals.size()),
                    std::vector(totals.size(), ShownTopics::kHidden)};
  std::iota(shown.topics.begin(), shown.topics.end(), 0);
  std::ranges::sort(shown.topics, {}, [&](Topic k) {
    return std::tuple(name_of_topic(model, k).empty(), ~totals[k], k);
  });
  shown.topics.resize(std::min(totals.size(), kMostShownTopics));
  std::ranges::sort(shown.topics);
  for (std::uint32_t place = 0; place < shown.size(); ++place)
    shown.places[shown.topics[place]] = place;
  return shown;
}

/// [iteration, log-likelihood, perplexity] at even steps back from the last. It has no times, and
/// the decimals of metrics.jsonl, so that equal runs give equal pages, stored or not.
std::string curve_json(std::span<const IterationReport> history) {
  const std::size_t step = 1 + (history.size() / kMostCurvePoints);
  std::vector<std::string> points;
  for (std::size_t i = 0; i < history.size(); ++i) {
    if ((history.size() - 1 - i) % step != 0) continue;
    const IterationReport& report = history[i];
    points.push_back(json_array(
        std::array{std::to_string(report.iteration), decimal(report.log_likelihood, 6, "null"),
                   decimal(report.perplexity, 6, "null")},
        std::identity()));
  }
  return json_array(points, std::identity());
}

std::string neighbors_json(const Diagnosis& diagnosis) {
  return json_array(diagnosis.neighbors, [](Neighbor other) {
    return json_object(
        {{"id", std::to_string(other.topic)}, {"similarity", json_number(other.similarity, 2)}});
  });
}

}  // namespace

std::string render_report(const Study& study, int threads) {
  const Model& model = study.model;
  const corpus::Team& team = study.corpus ? *study.corpus->team : corpus::Team::alone();
  const std::vector<std::uint64_t> totals = model.word_topic.topic_totals(model.topics());
  const ShownTopics shown = choose_shown(model, totals);
  const Scores npmi = standard_npmi(model, study.corpus.get(), threads);
  const std::vector<std::string> documents = best_documents(study, shown, team);
  const std::string groupings = page_groupings(study, shown, team);
  const std::uint64_t document_count = team.total(study.documents.documents());
  if (!team.is_leader()) return {};

  const std::vector<Diagnosis> diagnoses = diagnose(model, npmi, threads);
  const auto flag_json = [](TopicFlag flag) { return json_string(name_of_flag(flag)); };
  const auto topic_json = [&](Topic k) {
    return json_object({{"id", std::to_string(k)},
                        {"name", json_string(name_of_topic(model, k), kTopicNameBytes)},
                        {"tokens", std::to_string(totals[k])},
                        {"npmi", json_number(npmi[k], 4)},
                        {"flags", json_array(diagnoses[k].flags, flag_json)},
                        {"near", neighbors_json(diagnoses[k])},
                        {"documents", documents[shown.places[k]]}});
  };
  return report_html(json_object(
      {{"topicCount", std::to_string(model.topics())},
       {"documentCount", std::to_string(document_count > 0 ? document_count : model.documents)},
       {"wordCount", std::to_string(model.word_topic.used_words())},
       {"tokenCount",
        std::to_string(std::accumulate(totals.begin(), totals.end(), std::uint64_t{0}))},
       {"npmi", json_number(mean_score(npmi), 4)},
       {"flagged", std::to_string(count_flagged(diagnoses))},
       {"listedWords", std::to_string(kListedWords)},
       {"relevanceSteps", std::to_string(kRelevanceSteps)},
       {"history", curve_json(study.history)},
       {"topics", json_array(shown.topics, topic_json)},
       {"groupings", groupings},
       {"words", page_words(model, shown, threads)}}));
}

}  // namespace ldatrain::lda
