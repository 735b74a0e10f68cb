#include "lda/fit/topic_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <span>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/base/special.hpp"
#include "lda/base/threads.hpp"
#include "lda/eval/diagnostics.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/eval/stability.hpp"
#include "lda/fit/topic_rule.hpp"
#include "lda/train/descent.hpp"

namespace ldatrain::lda {
namespace {

/// The documents with words; of a large corpus, an even sample of them.
Corpus search_sample(const Corpus& all) {
  constexpr std::uint64_t kMostTokens = 4'000'000;
  const std::uint64_t every = 1 + (all.team->total(all.tokens()) / kMostTokens);
  Corpus sample{all.vocabulary, {}, {0}, {}, all.team};
  for (std::size_t d = 0; d < all.documents(); ++d) {
    const std::span<const WordId> words = all.document(d);
    // Not every n-th document, which could follow a pattern in their order.
    if (words.empty() || Random(all.first_document + d).bits(0) % every != 0) continue;
    sample.words.insert(sample.words.end(), words.begin(), words.end());
    sample.offsets.push_back(sample.tokens());
    sample.ids.emplace_back();
  }
  sample.first_document = sample.documents();
  all.team->sum_before({&sample.first_document, 1});
  return sample;
}

/// Falling. Neighbours differ by about 14%, so one is near any true number.
std::vector<std::uint32_t> ladder_for(const Corpus& corpus, std::size_t seeded) {
  constexpr std::array<std::uint32_t, 32> kSteps = {2,  3,  4,  5,  6,   7,   8,   9,   10,  11, 13,
                                                    15, 17, 19, 22, 25,  28,  32,  36,  41,  47, 54,
                                                    61, 70, 80, 91, 104, 119, 136, 155, 177, 200};
  const std::uint64_t documents = corpus.team->total(corpus.documents());
  const std::uint64_t tokens = corpus.team->total(corpus.tokens());
  const std::uint64_t most =
      std::min({documents / 5, tokens / 200, std::uint64_t{used_words(corpus)} / 3,
                std::max<std::uint64_t>(80, documents / 250)});
  std::vector<std::uint32_t> ladder;
  for (const std::uint32_t topics : kSteps) {
    if (topics >= seeded && (topics <= most || ladder.size() < 3)) ladder.push_back(topics);
  }
  if (ladder.empty()) ladder.push_back(static_cast<std::uint32_t>(seeded));
  std::ranges::reverse(ladder);
  return ladder;
}

/// Two chains with different seeds, scored on documents that neither sees.
class TopicSearch {
 public:
  TopicSearch(const Config& config, Corpus sample, std::function<bool()> stops)
      : options_(config.train),
        threads_(resolve_threads(config.train.threads)),
        stops_(std::move(stops)),
        corpus_(std::move(sample)),
        held_(hold_out(corpus_, held_proportion(corpus_), config.train.seed)),
        baseline_(log_perplexity(single_topic())),
        chains_(new_chains(kTuning.descent.usual)) {}

  bool can_score() const { return baseline_.has_value(); }

  /// These two are false if the search was stopped. A ladder falls.
  bool score_all(std::span<const std::uint32_t> ladder) {
    return start(ladder.front()) &&
           std::ranges::all_of(ladder.subspan(1), [&](std::uint32_t k) { return score(k); });
  }

  /// Skips steps that cannot win, and then tries those between the best ones.
  bool find_best(std::span<const std::uint32_t> ladder) {
    if (!start(ladder.front())) return false;
    std::array<Chains, 2> earlier = {chains_, chains_};  // two steps back, and one
    Chains above_best = chains_;
    for (std::size_t step = 1; step < ladder.size();) {
      if (!score(ladder[step])) return false;
      if (rows_.front().is_suggested) above_best = earlier[0];
      earlier[0] = std::exchange(earlier[1], chains_);
      // Far below the best fit, the rows only serve the page.
      constexpr double kPoorFit = 0.6;
      step += rows_.front().fit < kPoorFit && rows_.back().fit > kPoorFit ? 3 : 1;
    }
    chains_ = std::move(above_best);
    return refine();
  }

  /// By rising K.
  std::vector<ComparisonRow> finish() && {
    constexpr double kLeastGain = 0.01;
    if (std::ranges::none_of(rows_, [&](const auto& row) { return gain(row) >= kLeastGain; })) {
      logger().warn(
          "no number of topics predicts held-out words clearly better than one topic does, so the "
          "choice among them means little");
    }
    suggest(rows_);
    return std::move(rows_);
  }

 private:
  using Chains = std::array<Descent, 2>;

  Chains new_chains(DescentLengths lengths) const {
    return {Descent(corpus_, options_, options_.seed, lengths),
            Descent(corpus_, options_, options_.seed + 1, lengths)};
  }

  bool start(std::uint32_t topics) {
    constexpr double kClearGain = 0.15;
    if (!score(topics)) return false;
    if (gain(rows_.front()) >= kClearGain) return true;
    logger().info("the topics are faint, so the search starts again with longer runs");
    rows_.clear();
    chains_ = new_chains(kTuning.descent.faint);
    return score(topics);
  }

  /// A corpus's own number of topics may lie between two steps. The chains must be a little above
  /// the best.
  bool refine() {
    constexpr std::uint32_t kTopicsPerStride = 30;
    const std::uint32_t most = chains_[0].topics();
    if (!has_own_count(rows_)) return true;
    const auto best = std::ranges::find_if(rows_, &ComparisonRow::is_suggested);
    const std::size_t least = (best == rows_.begin() ? best : std::prev(best))->topics;
    const std::size_t stride = std::max<std::size_t>(1, best->topics / kTopicsPerStride);
    for (std::uint32_t topics = most - 1; topics > least; --topics) {
      const bool is_scored = std::ranges::binary_search(rows_, topics, {}, &ComparisonRow::topics);
      if (topics % stride == 0 && !is_scored && !score(topics)) return false;
    }
    return true;
  }

  /// Takes the chains down to `topics`, and adds their row.
  bool score(std::uint32_t topics) {
    std::array<Model, 2> models;
    double log_sum = 0;
    for (std::size_t i = 0; i < chains_.size(); ++i) {
      if (!chains_[i].go_to(topics, stops_)) return false;
      models[i] = chains_[i].model();
      log_sum += log_perplexity(models[i]).value_or(0);
    }
    Model& model = models[0];
    if (topics <= kMostMatchedTopics) {
      const auto both = stabilities(std::array<const Model*, 2>{&model, &models[1]}, threads_);
      model.stability.assign(both[0].begin(), both[0].end());
    }
    const Scores npmi = standard_npmi(model, &corpus_, threads_);
    const IterationReport& last = chains_[0].last_report();
    ComparisonRow row{topics,
                      last.iteration,
                      last.seconds,
                      last.log_likelihood,
                      portable_exp(log_sum / 2),
                      mean_score(npmi),
                      count_flagged(diagnose(model, npmi, threads_))};
    row.stability = mean_score(model.stability);
    row.outline = outline_topics(model);
    rows_.insert(std::ranges::lower_bound(rows_, topics, {}, &ComparisonRow::topics),
                 std::move(row));
    score_rows(rows_, baseline_.value_or(0));
    logger().debug("scored {} topics", topics);
    return true;
  }

  double gain(const ComparisonRow& row) const { return gain_over(baseline_.value_or(0), row); }

  static double held_proportion(const Corpus& corpus) {
    constexpr double kEnoughTokens = 100'000;
    return std::min(0.1, kEnoughTokens / static_cast<double>(corpus.team->total(corpus.tokens())));
  }

  Model single_topic() const {
    Model model;
    model.priors = {{1}, 0.01};
    for (const std::uint64_t count : corpus::team_word_counts(corpus_)) {
      if (count > 0) model.word_topic.counts.push_back(static_cast<std::uint32_t>(count));
      model.word_topic.offsets.push_back(model.word_topic.counts.size());
    }
    model.word_topic.topics.resize(model.word_topic.counts.size());
    return model;
  }

  /// Unset if no held-out document can be scored.
  std::optional<double> log_perplexity(const Model& model) const {
    constexpr std::uint32_t kSweeps = 10;
    const auto perplexity = held_out_perplexity(model, held_.corpus, threads_, {1, kSweeps});
    return perplexity ? std::optional(portable_log(*perplexity)) : std::nullopt;
  }

  TrainOptions options_;
  int threads_;
  std::function<bool()> stops_;
  Corpus corpus_;
  Holdout held_;
  std::optional<double> baseline_;
  Chains chains_;
  std::vector<ComparisonRow> rows_;
};

}  // namespace

std::optional<std::vector<ComparisonRow>> search_topic_counts(
    const Config& config, const Dataset& data, const std::function<bool()>& should_stop) {
  constexpr std::uint64_t kFewestDocuments = 10;
  Corpus sample = search_sample(data.corpus());
  const corpus::Team& team = *sample.team;
  if (team.total(sample.documents()) < kFewestDocuments) return std::vector<ComparisonRow>();
  const bool is_listed = !config.compared_topics.empty();
  const std::vector<std::uint32_t> ladder =
      is_listed ? std::vector(config.compared_topics.rbegin(), config.compared_topics.rend())
                : ladder_for(sample, config.seeds.size());
  logger().info("scoring from {} to {} topics on held-out documents, with two seeds", ladder.back(),
                ladder.front());
  TopicSearch search(config, std::move(sample),
                     [&] { return team.total(should_stop && should_stop() ? 1 : 0) > 0; });
  if (!search.can_score()) return std::vector<ComparisonRow>();
  if (!(is_listed ? search.score_all(ladder) : search.find_best(ladder))) return std::nullopt;
  return std::move(search).finish();
}

std::optional<std::vector<ComparisonRow>> choose_topic_count(
    Config& config, const Dataset& data, const std::function<bool()>& should_stop) {
  std::optional<std::vector<ComparisonRow>> rows = search_topic_counts(config, data, should_stop);
  if (!rows) return rows;
  const auto best = std::ranges::find_if(*rows, &ComparisonRow::is_suggested);
  if (best == rows->end()) {
    throw corpus::InputError(
        "model.topics is auto, but the corpus has too few documents with words to hold some out; "
        "give a number, or cut long texts with corpus.split");
  }
  config.train.topics = static_cast<std::uint32_t>(best->topics);
  config.chooses_topics = false;
  const auto [least, most] = range_of_topics(*rows);
  logger().info(
      "chose {} topics; from {} to {} score about as well, and other seeds choose within that",
      best->topics, least, most);
  if (best + 1 == rows->end() || rows->back().smoothed_score > best->smoothed_score) {
    logger().warn("{} topics were the most that were tried; give a list to compare more",
                  rows->back().topics);
  }
  return rows;
}

void adopt_chosen(std::vector<ComparisonRow>& rows, Study& study) {
  std::ranges::find_if(rows, &ComparisonRow::is_suggested)->outline = outline_topics(study.model);
  if (study.settings) study.settings->was_chosen = true;
}

}  // namespace ldatrain::lda
