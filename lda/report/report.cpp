#include "lda/report/report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "corpus/base/memory.hpp"
#include "lda/eval/diagnostics.hpp"
#include "lda/eval/frex.hpp"
#include "lda/findings/correlations.hpp"
#include "lda/findings/keyword_use.hpp"
#include "lda/findings/study_flags.hpp"
#include "lda/io/text.hpp"
#include "lda/report/page_data.hpp"
#include "lda/report/pages.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostShownTopics = 2000;
constexpr std::size_t kMostCurvePoints = 500;
constexpr std::size_t kFrexWords = 10;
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
Json curve_json(std::span<const IterationReport> history) {
  const std::size_t step = 1 + (history.size() / kMostCurvePoints);
  Json points = Json::array();
  for (std::size_t i = 0; i < history.size(); ++i) {
    if ((history.size() - 1 - i) % step != 0) continue;
    const IterationReport& report = history[i];
    points.push_back(Json::array({report.iteration, with_decimals(report.log_likelihood, 6),
                                  with_decimals(report.perplexity, 6)}));
  }
  return points;
}

/// Each phase that was scored, with its last scored iteration.
Json phases_json(std::span<const IterationReport> history) {
  Json phases = Json::array();
  for (std::size_t i = 0; i < history.size(); ++i) {
    const TrainingPhase phase = history[i].phase;
    if (phase != TrainingPhase::kNone && (i + 1 == history.size() || history[i + 1].phase != phase))
      phases.push_back({{"name", name_of(phase)}, {"end", history[i].iteration}});
  }
  return phases;
}

Json neighbors_json(const Diagnosis& diagnosis) {
  Json neighbors = Json::array();
  for (const Neighbor other : diagnosis.neighbors) {
    neighbors.push_back({{"id", other.topic}, {"similarity", with_digits(other.similarity, 2)}});
  }
  return neighbors;
}

/// Of the largest topics.
Json correlations_json(const Study& study, const ShownTopics& shown,
                       std::span<const std::uint64_t> totals, const corpus::Team& team) {
  constexpr std::size_t kMostTopics = 24;
  constexpr std::uint64_t kMostDocuments = 20'000;
  std::vector<Topic> topics = shown.topics;
  std::ranges::sort(topics, {}, [&](Topic k) { return std::pair(~totals[k], k); });
  topics.resize(team.total(study.documents.documents()) > 0 ? std::min(topics.size(), kMostTopics)
                                                            : 0);
  std::ranges::sort(topics);
  Json values = Json::array();
  for (const double value : correlate_topics(study, topics, team, kMostDocuments).adjusted)
    values.push_back(std::isnan(value) ? 0 : std::lround(1000 * value));
  return {{"topics", topics}, {"per1000", std::move(values)}};
}

/// For each topic, [word, its tokens, the part of them in this topic] of its commonest keywords.
std::vector<Json> keywords_json(const Study& study) {
  std::vector<KeywordUse> uses = keyword_uses(study);
  std::ranges::stable_sort(uses, {}, [](const KeywordUse& use) { return -use.tokens; });
  std::vector<Json> lists(study.model.topics(), Json::array());
  for (const KeywordUse& use : uses) {
    if (lists[use.topic].size() == kListedWords) continue;
    lists[use.topic].push_back(
        Json::array({shortened(study.model.as_written(use.word), kTopicNameBytes),
                     std::llround(use.tokens), with_digits(use.tokens_in_topic / use.tokens, 3)}));
  }
  return lists;
}

Json cleaning_json(const RunSettings& settings) {
  Json removals = Json::array();
  for (const auto& [kind, words, documents, example] : settings.removals)
    removals.push_back(Json::array({kind, words, documents, settings.shows_text ? example : ""}));
  return {{"removals", std::move(removals)},
          {"exactCopies", settings.copies.exact},
          {"nearCopies", settings.copies.near},
          {"trainsOnCopies", settings.trains_on_copies}};
}

}  // namespace

std::string render_report(const Study& study, int threads) {
  const Model& model = study.model;
  const corpus::Team& team = study.corpus ? *study.corpus->team : corpus::Team::alone();
  const std::vector<std::uint64_t> totals = model.summed_counts().topic_totals(model.topics());
  const ShownTopics shown = choose_shown(model, totals);
  const Scores npmi = standard_npmi(model, study.corpus.get(), threads);
  Json documents = best_documents_json(study, shown, team, threads);
  Json readings = readings_json(study, shown, team, threads);
  Json groupings = groupings_json(study, shown, team, threads);
  const std::uint64_t document_count = team.total(study.documents.documents());
  Json correlations = correlations_json(study, shown, totals, team);
  const TopicFlags more_flags = study_flags(study, threads);
  if (!team.is_leader()) return {};

  std::vector<Diagnosis> diagnoses = diagnose(model, npmi, threads);
  add_flags(diagnoses, more_flags);
  const std::vector<TopicSummary> frex = summarize_by_frex(model, kFrexWords, threads);
  std::vector<Json> keywords = keywords_json(study);
  Json topics = Json::array();
  for (const Topic k : shown.topics) {
    Json flags = Json::array();
    for (const TopicFlag flag : diagnoses[k].flags) flags.push_back(name_of_flag(flag));
    Json frex_words = Json::array();
    for (const RankedWord ranked : frex[k].words)
      frex_words.push_back(shortened(model.as_written(ranked.word), kTopicNameBytes));
    topics.push_back({{"id", k},
                      {"name", shortened(name_of_topic(model, k), kTopicNameBytes)},
                      {"tokens", mean_count(model, totals[k])},
                      {"npmi", with_digits(npmi[k], 4)},
                      {"stability", with_digits(stability_of_topic(model, k), 4)},
                      {"frex", std::move(frex_words)},
                      {"keywords", std::move(keywords[k])},
                      {"reading", std::move(readings[shown.places[k]])},
                      {"flags", std::move(flags)},
                      {"near", neighbors_json(diagnoses[k])},
                      {"documents", std::move(documents[shown.places[k]])}});
    if (!model.suggested_names.empty())
      topics.back()["suggestion"] = shortened(model.suggested_names[k], kTopicNameBytes);
  }
  std::string data =
      json_text({{"topicCount", model.topics()},
                 {"documentCount", document_count > 0 ? document_count : model.documents},
                 {"wordCount", model.word_topic.used_words()},
                 {"tokenCount", std::accumulate(totals.begin(), totals.end(), std::uint64_t{0}) /
                                    model.samples()},
                 {"npmi", with_digits(mean_score(npmi), 4)},
                 {"stability", with_digits(mean_score(model.stability), 4)},
                 {"methods", methods_paragraph(study)},
                 {"cleaning", cleaning_json(study.settings.value_or(RunSettings()))},
                 {"flagged", count_flagged(diagnoses)},
                 {"listedWords", kListedWords},
                 {"relevanceSteps", kRelevanceSteps},
                 {"history", curve_json(study.history)},
                 {"phases", phases_json(study.history)},
                 {"topics", std::move(topics)},
                 {"correlations", std::move(correlations)},
                 {"groupings", std::move(groupings)}});
  corpus::release_freed_memory();
  add_member(data, "words", words_json(model, shown, threads));
  return report_html(data);
}

}  // namespace ldatrain::lda
