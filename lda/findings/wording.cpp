#include "lda/findings/wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "lda/effects/student.hpp"
#include "lda/effects/used_rows.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

/// The levels of a category, or else up to eight ranges with about as many documents each.
WordingGroups groups_of(const Covariate& covariate, const UsedRows& rows) {
  constexpr std::size_t kMostPeriods = 8;
  WordingGroups groups{covariate.levels, {}, covariate.kind != Covariate::Kind::kCategory};
  std::vector<double> ends(covariate.levels.size());
  std::iota(ends.begin(), ends.end(), 0);
  if (groups.are_periods) {
    std::vector<double> sorted = covariate.values;
    std::ranges::sort(sorted);
    for (auto first = sorted.begin(); first != sorted.end();) {
      const std::size_t left = kMostPeriods - ends.size();
      const double last = first[static_cast<std::ptrdiff_t>((sorted.end() - first - 1) / left)];
      groups.labels.push_back(covariate.label_of(*first) +
                              (last > *first ? " to " + covariate.label_of(last) : ""));
      ends.push_back(last);
      first = std::upper_bound(first, sorted.end(), last);
    }
  }
  groups.documents.resize(ends.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::size_t group = std::ranges::lower_bound(ends, covariate.values[row]) - ends.begin();
    groups.documents[group].push_back(rows.documents[row]);
  }
  return groups;
}

/// What some documents have of each entry of the model's counts, which is a word in a topic.
struct WordUse {
  std::vector<float> tokens;  ///< [entries]
  std::vector<float>
      sources;  ///< [entries] Each counts once at most, so that a burst is no evidence.
  /// [topics] Their chances to have a word: by their tokens, as for a rare one, and by their
  /// number.
  std::vector<std::array<double, 2>> exposures;

  WordUse& operator+=(const WordUse& other) {
    std::ranges::transform(tokens, other.tokens, tokens.begin(), std::plus());
    std::ranges::transform(sources, other.sources, sources.begin(), std::plus());
    for (std::size_t k = 0; k < exposures.size(); ++k)
      std::ranges::transform(exposures[k], other.exposures[k], exposures[k].begin(), std::plus());
    return *this;
  }
};

/// Shares each token among the topics, by its document's proportions and the word's probabilities.
class UseCounter {
 public:
  explicit UseCounter(const WordingText& text)
      : text_(text),
        counts_(text.model.summed_counts()),
        totals_(counts_.topic_totals(text.model.topics())),
        weights_(totals_.size()),
        in_source_(counts_.topics.size()),
        topic_tokens_(totals_.size()) {}

  WordUse count(std::span<const std::size_t> documents) {
    WordUse use{std::vector<float>(in_source_.size()), std::vector<float>(in_source_.size()),
                std::vector<std::array<double, 2>>(totals_.size())};
    for (std::size_t i = 0; i < documents.size(); ++i) {
      add_document(documents[i]);
      if (i + 1 == documents.size() ||
          text_.sources[documents[i + 1]] != text_.sources[documents[i]])
        end_source(use);
    }
    return use;
  }

 private:
  void add_document(std::size_t d) {
    constexpr double kLeastPart = 0.01;
    text_.topics.shares(d, text_.model.priors, weights_);
    for (std::size_t k = 0; k < weights_.size(); ++k)
      weights_[k] /= static_cast<double>(std::max<std::uint64_t>(totals_[k], 1));
    for (const WordId word : text_.corpus.document(d)) {
      double sum = 0;
      for (std::uint64_t i = counts_.offsets[word]; i < counts_.offsets[word + 1]; ++i)
        sum += weights_[counts_.topics[i]] * counts_.counts[i];
      for (std::uint64_t i = counts_.offsets[word]; i < counts_.offsets[word + 1]; ++i) {
        const double part = weights_[counts_.topics[i]] * counts_.counts[i] / sum;
        if (part < kLeastPart) continue;
        if (in_source_[i] == 0) touched_.push_back(i);
        in_source_[i] += static_cast<float>(part);
        topic_tokens_[counts_.topics[i]] += part;
      }
    }
  }

  void end_source(WordUse& use) {
    constexpr double kTokensForCommonWord = 20;
    for (const std::uint64_t i : touched_) {
      use.tokens[i] += in_source_[i];
      use.sources[i] += std::min(std::exchange(in_source_[i], 0.0F), 1.0F);
    }
    touched_.clear();
    for (std::size_t k = 0; k < topic_tokens_.size(); ++k) {
      use.exposures[k][0] += topic_tokens_[k];
      use.exposures[k][1] += std::min(std::exchange(topic_tokens_[k], 0.0), kTokensForCommonWord);
    }
  }

  const WordingText& text_;
  const WordTopicCounts& counts_;
  std::vector<std::uint64_t> totals_;
  std::vector<double> weights_;
  std::vector<float> in_source_;
  std::vector<std::uint64_t> touched_;
  std::vector<double> topic_tokens_;
};

/// The normal deviate of `own` of `all` sources, if each were the group's with this `chance`; by
/// the binomial likelihood ratio. 0 unless that is more than expected.
double excess_deviate(double own, double all, double chance) {
  const double part = std::min(own / all, 1 - 1e-9);
  if (part <= chance || chance <= 0) return 0;
  return std::sqrt(2 * all *
                   std::max((part * std::log(part / chance)) +
                                ((1 - part) * std::log((1 - part) / (1 - chance))),
                            0.0));
}

std::vector<std::size_t> all_documents(const WordingGroups& groups) {
  std::vector<std::size_t> all;
  for (const std::vector<std::size_t>& some : groups.documents)
    all.insert(all.end(), some.begin(), some.end());
  std::ranges::sort(all);
  return all;
}

class WordingFinder {
 public:
  WordingFinder(const WordingText& text, const WordingGroups& groups, std::size_t words)
      : model_(text.model), groups_(groups), words_(words), counter_(text) {}

  ResultTable table() {
    all_ = counter_.count(all_documents(groups_));
    ResultTable table{{"topic", "level", "words", "z", "top_words", "tokens", "name"}};
    // The group before, this one and the next.
    std::array<WordUse, 3> near = {WordUse(), WordUse(), counter_.count(groups_.documents.front())};
    for (std::size_t g = 0; g < groups_.labels.size(); ++g) {
      near[0] = std::exchange(near[1], std::move(near[2]));
      near[2] =
          g + 1 < groups_.labels.size() ? counter_.count(groups_.documents[g + 1]) : WordUse();
      add_distinctive(near[1]);
      add_rows(groups_.labels[g], near, table);
    }
    keep_discoveries();
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      table.rows[i][2] = joined(distinctive_[i]);
      std::vector<double> deviates;
      for (const auto& [deviate, word] : distinctive_[i]) deviates.push_back(deviate);
      table.rows[i][3] = fmt::format("{:.1f}", fmt::join(deviates, " "));
    }
    std::ranges::stable_sort(table.rows, {},
                             [](const auto& row) { return std::get<std::int64_t>(row[0]); });
    return table;
  }

  /// It holds the uses of all groups at once, so they should be few.
  std::vector<std::vector<WordProfile>> profiles() {
    const std::size_t levels = groups_.labels.size();
    std::vector<WordUse> uses(levels + 2);  // with no group before the first and after the last
    all_ = counter_.count({});
    for (std::size_t g = 0; g < levels; ++g)
      all_ += uses[g + 1] = counter_.count(groups_.documents[g]);
    for (std::size_t g = 0; g < levels; ++g) add_distinctive(uses[g + 1]);
    keep_discoveries();
    std::vector<std::vector<WordProfile>> all(model_.topics());
    for (std::size_t k = 0; k < all.size(); ++k) {
      for (std::size_t i = 0; i < words_ * levels && all[k].size() < words_; ++i) {
        const Ranking& ranking = distinctive_[((i % levels) * all.size()) + k];
        if (i / levels >= ranking.size()) continue;
        const WordId word = ranking[i / levels].second;
        if (std::ranges::count(all[k], word, &WordProfile::word) == 0)
          all[k].push_back({word, i % levels, rates(uses, word, static_cast<Topic>(k))});
      }
    }
    return all;
  }

 private:
  using Ranking = std::vector<std::pair<double, WordId>>;
  /// A group, between the one before it and the next.
  using Neighbours = std::span<const WordUse, 3>;
  static constexpr float kFewestSources = 3;
  static constexpr double kLeastDeviate = 2.5;

  void keep_discoveries() {
    const double least = least_deviate();
    for (Ranking& ranking : distinctive_) {
      std::erase_if(ranking, [&](const auto& ranked) { return ranked.first < least; });
      keep_best(ranking);
    }
  }

  std::vector<double> rates(std::span<const WordUse> uses, WordId word, Topic k) const {
    const WordTopicCounts& counts = model_.summed_counts();
    const std::span<const Topic> row = counts.row(word).topics;
    const std::uint64_t entry = counts.offsets[word] + (std::ranges::find(row, k) - row.begin());
    std::vector<double> all;
    for (; uses.size() >= 3; uses = uses.subspan(1))
      all.push_back(smoothed_rate(uses.first<3>(), entry, k));
    return all;
  }

  /// The bar for a false discovery rate of 5%, by Benjamini and Hochberg's method.
  double least_deviate() const {
    const auto tests = static_cast<double>(
        groups_.labels.size() *
        std::ranges::count_if(all_.sources, [](float n) { return n >= kFewestSources; }));
    std::vector<double> deviates;
    for (const Ranking& ranking : distinctive_) {
      for (const auto& [deviate, word] : ranking) deviates.push_back(deviate);
    }
    std::ranges::sort(deviates);
    for (std::size_t i = 0; i < deviates.size(); ++i) {
      const double one_sided = 0.05 * static_cast<double>(deviates.size() - i) / tests;
      if (deviates[i] >= normal_deviate(2 * one_sided)) return deviates[i];
    }
    return HUGE_VAL;
  }

  /// Calls `visit(word, topic, entry)` for each entry of the model that the documents use.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    const WordTopicCounts& counts = model_.summed_counts();
    for (WordId word = 0; word < counts.words(); ++word) {
      for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
        if (all_.tokens[i] > 0) visit(word, counts.topics[i], i);
      }
    }
  }

  void add_distinctive(const WordUse& own) {
    const std::size_t first = distinctive_.size();
    distinctive_.resize(first + model_.topics());
    for_each_entry([&](WordId word, Topic k, std::uint64_t i) {
      if (all_.sources[i] < kFewestSources) return;
      const double chance = std::max(own.exposures[k][0] / all_.exposures[k][0],
                                     own.exposures[k][1] / all_.exposures[k][1]);
      const double deviate = excess_deviate(own.sources[i], all_.sources[i], chance);
      if (deviate > kLeastDeviate) distinctive_[first + k].emplace_back(deviate, word);
    });
  }

  void add_rows(const std::string& label, Neighbours near, ResultTable& table) const {
    std::vector<Ranking> top(model_.topics());
    for_each_entry([&](WordId word, Topic k, std::uint64_t i) {
      top[k].emplace_back(smoothed_rate(near, i, k), word);
    });
    for (std::size_t k = 0; k < top.size(); ++k) {
      keep_best(top[k]);
      table.rows.push_back({static_cast<std::int64_t>(k), label, "", "", joined(top[k]),
                            std::int64_t{std::llround(near[1].exposures[k][0])},
                            std::string(name_of_topic(model_, k))});
    }
  }

  /// Of a group's own tokens, with a part of its neighbours' if it is a period, and with the whole
  /// topic's as a prior.
  double smoothed_rate(Neighbours near, std::uint64_t entry, Topic k) const {
    constexpr double kPriorTokens = 500;
    constexpr double kNeighbourWeight = 0.25;
    double tokens =
        near[1].tokens[entry] + (kPriorTokens * all_.tokens[entry] / all_.exposures[k][0]);
    double exposure = near[1].exposures[k][0] + kPriorTokens;
    for (const std::size_t side : {0, 2}) {
      if (!groups_.are_periods || near[side].tokens.empty()) continue;
      tokens += kNeighbourWeight * near[side].tokens[entry];
      exposure += kNeighbourWeight * near[side].exposures[k][0];
    }
    return tokens / exposure;
  }

  void keep_best(Ranking& ranking) const {
    const auto end =
        ranking.begin() + static_cast<std::ptrdiff_t>(std::min(words_, ranking.size()));
    std::partial_sort(ranking.begin(), end, ranking.end(), std::greater());
    ranking.erase(end, ranking.end());
  }

  std::string joined(const Ranking& ranking) const {
    std::string text;
    for (const auto& [score, word] : ranking)
      (text += text.empty() ? "" : " ") += model_.vocabulary[word];
    return text;
  }

  const Model& model_;
  const WordingGroups& groups_;
  std::size_t words_;
  UseCounter counter_;
  WordUse all_;
  std::vector<Ranking> distinctive_;  ///< [groups][topics]
};

}  // namespace

ResultTable wording_table(const Study& study, const std::string& column, std::size_t words) {
  if (!study.corpus || !study.notes || study.documents.documents() == 0) {
    throw corpus::InputError(
        "wording needs the documents' text and columns, which could not be had; pass them as "
        "input");
  }
  const Formula formula = parse_formula({&column, 1}, study.notes->columns);
  if (formula.variables.size() != 1)
    throw corpus::InputError("wording is compared by one column; name only one");
  std::array covariates = {read_covariate(formula.variables.front())};
  const UsedRows rows = choose_rows(study, covariates, nullptr);
  const WordingGroups groups = groups_of(covariates.front(), rows);
  if (groups.labels.size() < 2) {
    throw corpus::InputError(fmt::format("{} makes only one group; choose another column",
                                         corpus::in_quotes(covariates.front().name)));
  }
  const std::vector<std::size_t> sources = source_numbers(study);
  const WordingText text{study.model, *study.corpus, study.documents, sources};
  return WordingFinder(text, groups, words).table();
}

std::vector<std::vector<WordProfile>> wording_profiles(const WordingText& text,
                                                       const WordingGroups& groups,
                                                       std::size_t words) {
  return WordingFinder(text, groups, words).profiles();
}

}  // namespace ldatrain::lda
