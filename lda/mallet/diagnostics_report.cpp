#include "lda/mallet/diagnostics_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "lda/mallet/java_text.hpp"
#include "lda/mallet/xml_reports.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::mallet {
namespace {

/// What the documents show of one topic.
struct TopicInDocuments {
  std::vector<lda::RankedWord> words;
  /// [a][b], for b <= a: the documents in which both of these words have the topic.
  std::vector<std::vector<std::uint64_t>> together = {};
  double count_log_count = 0;  ///< The sum of n_dk log n_dk.
  double documents = 0;        ///< Those with a token of the topic.
  double first_in = 0;         ///< Those in which it is the largest.
  double over_2_percent = 0;
  double over_30_percent = 0;
  double over_50_percent = 0;
};

void count_word_pairs(const Sample& sample, std::vector<TopicInDocuments>& topics) {
  using Place = std::pair<lda::Topic, std::size_t>;  // a topic, and a rank in it
  const Corpus& corpus = sample.corpus();
  std::vector<std::vector<Place>> places(corpus.vocabulary.size());
  for (std::size_t k = 0; k < topics.size(); ++k) {
    for (std::size_t rank = 0; rank < topics[k].words.size(); ++rank) {
      places[topics[k].words[rank].word].emplace_back(static_cast<lda::Topic>(k), rank);
      topics[k].together.emplace_back(rank + 1);
    }
  }
  std::vector<Place> found;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    found.clear();
    for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
      const std::vector<Place>& own = places[corpus.words[i]];
      const auto place = std::ranges::lower_bound(own, sample.state.topics[i], {}, &Place::first);
      if (place != own.end() && place->first == sample.state.topics[i]) found.push_back(*place);
    }
    std::ranges::sort(found);
    found.erase(std::ranges::unique(found).begin(), found.end());
    std::size_t first_of_topic = 0;
    for (std::size_t a = 0; a < found.size(); ++a) {
      const auto [topic, rank] = found[a];
      if (found[first_of_topic].first != topic) first_of_topic = a;
      for (std::size_t b = first_of_topic; b <= a; ++b)
        ++topics[topic].together[rank][found[b].second];
    }
  }
}

void count_documents(const Sample& sample, std::vector<TopicInDocuments>& topics) {
  const Corpus& corpus = sample.corpus();
  const std::vector<double>& alpha = sample.priors.alpha;
  const double alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
  lda::Tally tally(topics.size());
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const auto length = static_cast<double>(corpus.document(d).size());
    for (const lda::Topic k : lda::of_document(corpus, sample.state.topics, d)) tally.add(k);
    tally.sort();
    std::pair<double, lda::Topic> largest;
    tally.drain([&](lda::Topic k, double count) {
      TopicInDocuments& topic = topics[k];
      ++topic.documents;
      topic.count_log_count += count * std::log(count);
      const double proportion = (alpha[k] + count) / (alpha_sum + length);
      topic.over_2_percent += proportion >= 0.02 ? 1 : 0;
      topic.over_30_percent += proportion >= 0.3 ? 1 : 0;
      topic.over_50_percent += proportion >= 0.5 ? 1 : 0;
      if (count > largest.first) largest = {count, k};
    });
    if (length > 0) ++topics[largest.second].first_in;
  }
}

std::string attribute(std::string_view name, double value) {
  return fmt::format(" {}='{}'", name,
                     std::isfinite(value) ? fmt::format("{:.4f}", value) : java_double(value));
}

class TopicScorer {
 public:
  TopicScorer(const Sample& sample, std::size_t words)
      : sample_(sample),
        words_(static_cast<double>(words)),
        vocabulary_size_(static_cast<double>(sample.corpus().vocabulary.size())),
        topic_totals_(sample.state.word_topic.topic_totals(sample.topics())),
        word_totals_(sample.state.word_topic.word_totals()),
        sums_(sample.topics()) {
    for (corpus::WordId word = 0; word < word_totals_.size(); ++word) {
      const lda::CountRow row = sample.state.word_topic.row(word);
      for (std::size_t i = 0; i < row.topics.size(); ++i) {
        const double probability = row.counts[i] / total(row.topics[i]);
        SumsOverWords& sums = sums_[row.topics[i]];
        sums.squares += probability * probability;
        sums.from_uniform += from_uniform(probability);
        sums.from_corpus += from_corpus(probability, word);
      }
    }
    for (std::size_t k = 0; k < sample.topics(); ++k)
      all_priors_ += smoothed(sample.priors.beta, k);
  }

  std::string element(std::size_t k, const TopicInDocuments& topic) const {
    WordScores sums{};
    std::string words;
    double cumulative = 0;
    for (std::size_t rank = 0; rank < topic.words.size(); ++rank) {
      const auto [word, count] = topic.words[rank];
      const WordScores scores = score_word(k, topic, rank);
      cumulative += count / total(k);
      words +=
          fmt::format("<word rank='{}' count='{}' prob='{:.5f}' cumulative='{:.5f}' docs='{}'",
                      rank + 1, count, count / total(k), cumulative, topic.together[rank][rank]);
      for (std::size_t s = 0; s < kWordScoreNames.size(); ++s)
        words += attribute(kWordScoreNames[s], scores[s]);
      words += fmt::format(">{}</word>\n", xml_text(sample_.corpus().vocabulary[word]));
      std::ranges::transform(sums, scores, sums.begin(), std::plus());
    }
    const auto attributes = {
        attribute("tokens", total(k)),
        attribute("document_entropy", std::log(total(k)) - (topic.count_log_count / total(k))),
        attribute("word-length", sums[kLength] / words_),
        attribute("coherence", sums[kAllPairs]),
        attribute("uniform_dist", sums_[k].from_uniform),
        attribute("corpus_dist", sums_[k].from_corpus),
        attribute("eff_num_words", 1 / sums_[k].squares),
        attribute("token-doc-diff", sums[kBurstiness]),
        attribute("rank_1_docs", topic.first_in / topic.documents),
        attribute("allocation_ratio", topic.over_50_percent / topic.over_2_percent),
        attribute("allocation_count", topic.over_30_percent / topic.documents),
        attribute("exclusivity", sums[kExclusivity] / words_)};
    return fmt::format("<topic id='{}'{}>\n{}</topic>\n", k, fmt::join(attributes, ""), words);
  }

 private:
  enum Score : std::uint8_t {
    kLength,
    kWorstPair,
    kFromUniform,
    kFromCorpus,
    kBurstiness,
    kExclusivity,
    kAllPairs
  };
  using WordScores = std::array<double, kAllPairs + 1>;
  static constexpr std::array<std::string_view, kAllPairs> kWordScoreNames = {
      "word-length", "coherence", "uniform_dist", "corpus_dist", "token-doc-diff", "exclusivity"};

  /// Over all of a topic's words, and not only those that are listed.
  struct SumsOverWords {
    double squares = 0;  ///< Of p(w | k).
    double from_uniform = 0;
    double from_corpus = 0;
  };

  // A word's parts of two Kullback-Leibler divergences.
  double from_uniform(double probability) const {
    return probability * std::log(probability * vocabulary_size_);
  }
  double from_corpus(double probability, corpus::WordId word) const {
    return probability * std::log(probability * static_cast<double>(sample_.corpus().tokens()) /
                                  static_cast<double>(word_totals_[word]));
  }

  double total(std::size_t k) const { return static_cast<double>(topic_totals_[k]); }
  double smoothed(double weight, std::size_t k) const {
    return weight / (total(k) + (sample_.priors.beta * vocabulary_size_));
  }

  /// The word's part of the Jensen-Shannon divergence between the words' tokens and documents.
  static double burstiness(const TopicInDocuments& topic, std::size_t rank) {
    double tokens = 0;
    double documents = 0;
    for (std::size_t other = 0; other < topic.words.size(); ++other) {
      tokens += topic.words[other].count;
      documents += static_cast<double>(topic.together[other][other]);
    }
    const double p = topic.words[rank].count / tokens;
    const double q = static_cast<double>(topic.together[rank][rank]) / documents;
    return ((p * std::log(2 * p / (p + q))) + (q * std::log(2 * q / (p + q)))) / 2;
  }

  WordScores score_word(std::size_t k, const TopicInDocuments& topic, std::size_t rank) const {
    const auto [word, count] = topic.words[rank];
    const double beta = sample_.priors.beta;
    const double probability = count / total(k);
    WordScores scores{};
    scores[kLength] = static_cast<double>(utf16_length(sample_.corpus().vocabulary[word]));
    for (std::size_t better = 0; better < rank; ++better) {
      const double score = std::log((static_cast<double>(topic.together[rank][better]) + beta) /
                                    (static_cast<double>(topic.together[better][better]) + beta));
      scores[kWorstPair] = std::min(scores[kWorstPair], score);
      scores[kAllPairs] += score;
    }
    scores[kFromUniform] = from_uniform(probability);
    scores[kFromCorpus] = from_corpus(probability, word);
    scores[kBurstiness] = burstiness(topic, rank);
    const lda::CountRow row = sample_.state.word_topic.row(word);
    double everywhere = all_priors_;
    for (std::size_t i = 0; i < row.topics.size(); ++i)
      everywhere += smoothed(row.counts[i], row.topics[i]);
    scores[kExclusivity] = smoothed(count + beta, k) / everywhere;
    return scores;
  }

  const Sample& sample_;
  double words_;
  double vocabulary_size_;
  std::vector<std::uint64_t> topic_totals_;
  std::vector<std::uint64_t> word_totals_;
  std::vector<SumsOverWords> sums_;  ///< [topics]
  double all_priors_ = 0;  ///< The sum over the topics of p(w | k), for a word with no count.
};

}  // namespace

std::string diagnostics_report(const Sample& sample, std::size_t words) {
  std::vector<TopicInDocuments> topics;
  for (std::vector<lda::RankedWord>& best : top_words(sample, words))
    topics.push_back({std::move(best)});
  count_word_pairs(sample, topics);
  count_documents(sample, topics);
  const TopicScorer scorer(sample, words);
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model>\n";
  for (std::size_t k = 0; k < topics.size(); ++k) xml += scorer.element(k, topics[k]);
  return xml + "</model>\n\n";
}

}  // namespace ldatrain::mallet
