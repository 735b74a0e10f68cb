#include "lda/eval/diagnostics.hpp"

#include <algorithm>
#include <cmath>

#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

constexpr double kTinyShare = 0.1;  // of the mean share
constexpr double kGenericCosine = 0.6;
constexpr double kIncoherentNpmi = -0.1;
// Neighbouring subjects, such as baseball and hockey, reach about 0.5.
constexpr float kDuplicateSimilarity = 0.65F;
constexpr std::size_t kNeighbors = 8;

std::vector<double> generalities(const Model& model) {
  const WordTopicCounts& counts = model.summed_counts();
  const std::vector<std::uint64_t> totals = counts.word_totals();
  // With t a topic's counts and c the corpus's, the rest is c - t.
  std::vector<double> tt(model.topics());
  std::vector<double> tc(model.topics());
  double cc = 0;
  for (std::size_t w = 0; w < counts.words(); ++w) {
    const auto c = static_cast<double>(totals[w]);
    cc += c * c;
    for (std::uint64_t i = counts.offsets[w]; i < counts.offsets[w + 1]; ++i) {
      const double t = counts.counts[i];
      tt[counts.topics[i]] += t * t;
      tc[counts.topics[i]] += t * c;
    }
  }
  std::vector<double> cosines;
  for (std::size_t k = 0; k < model.topics(); ++k) {
    const double squares = tt[k] * (cc - (2 * tc[k]) + tt[k]);
    cosines.push_back(squares > 0 ? (tc[k] - tt[k]) / std::sqrt(squares) : 0);
  }
  return cosines;
}

}  // namespace

std::vector<Diagnosis> diagnose(const Model& model, const Scores& npmi, int threads) {
  const std::vector<TopicSummary> topics = summarize_sums(model, kComparedWords, threads);
  const std::vector<double> generality = generalities(model);
  std::vector<std::vector<Neighbor>> nearest = nearest_topics(topics, kNeighbors, threads);
  std::vector<Diagnosis> diagnoses;
  for (std::size_t k = 0; k < topics.size(); ++k) {
    std::vector<TopicFlag> flags;
    if (topics[k].words.empty()) {
      flags.push_back(TopicFlag::kEmpty);
    } else if (topics[k].share * static_cast<double>(topics.size()) < kTinyShare) {
      flags.push_back(TopicFlag::kTiny);
    }
    if (generality[k] >= kGenericCosine) flags.push_back(TopicFlag::kGeneric);
    if (npmi[k].value_or(0) < kIncoherentNpmi) {
      flags.push_back(TopicFlag::kIncoherent);
    }
    if (!nearest[k].empty() && nearest[k].front().similarity >= kDuplicateSimilarity) {
      flags.push_back(TopicFlag::kDuplicate);
    }
    if (stability_of_topic(model, k).value_or(1) < kLeastStability)
      flags.push_back(TopicFlag::kUnstable);
    diagnoses.push_back({std::move(flags), generality[k], std::move(nearest[k])});
  }
  return diagnoses;
}

Scores standard_npmi(const Model& model, const Corpus* corpus, int threads) {
  if (corpus == nullptr) return Scores(model.topics());
  return coherence(summarize_topics(model, kCoherenceWords, threads), *corpus, Coherence::kNpmi,
                   threads);
}

std::size_t count_flagged(std::span<const Diagnosis> diagnoses) {
  return std::ranges::count_if(diagnoses, [](const Diagnosis& d) { return !d.flags.empty(); });
}

}  // namespace ldatrain::lda
