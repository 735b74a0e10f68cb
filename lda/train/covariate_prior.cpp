#include "lda/train/covariate_prior.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>
#include <string>

#include "corpus/base/error.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/base/special.hpp"
#include "lda/model/tally.hpp"
#include "lda/train/tuning.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kRowsPerTask = 1024;
/// The topics that one task fits side by side. Rows of alpha are padded to a multiple of it.
constexpr std::size_t kTopicBlock = 16;
template <class Real>
using Lanes = std::array<Real, kTopicBlock>;

/// A positive count of a document, with the row of its features.
struct RowCount {
  std::uint32_t row;
  std::uint32_t count;
};

/// All that the regression needs of the team's state.
struct RegressionCounts {
  std::vector<std::vector<RowCount>> of_topic;  ///< n_dk
  std::vector<RowCount> lengths;                ///< n_d
};

RegressionCounts count_by_topic(const Corpus& corpus, const DocumentFeatures& features,
                                std::span<const Topic> topics, std::size_t topic_count) {
  // The last list is of the lengths.
  std::vector<std::vector<RowCount>> lists(topic_count + 1);
  Tally tally(topic_count);
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const std::uint32_t row = features.row_of[corpus.first_document + d];
    if (corpus.document(d).empty() || features.row(row).empty()) continue;
    for (const Topic k : of_document(corpus, topics, d)) tally.add(k);
    tally.drain([&](Topic k, std::uint32_t count) { lists[k].push_back({row, count}); });
    lists.back().push_back({row, static_cast<std::uint32_t>(corpus.document(d).size())});
  }
  if (corpus.team->size() > 1) {
    std::string own;
    for (std::vector<RowCount>& list : lists) corpus::pack(own, std::exchange(list, {}));
    for (const std::string& message : corpus.team->gather(own)) {
      std::string_view rest = message;
      for (std::vector<RowCount>& list : lists) {
        const auto more = corpus::unpack<std::vector<RowCount>>(rest);
        list.insert(list.end(), more.begin(), more.end());
      }
    }
  }
  std::vector<RowCount> lengths = std::move(lists.back());
  lists.pop_back();
  return {std::move(lists), std::move(lengths)};
}

/// digamma(alpha + count) - digamma(alpha)
double digamma_rise(double alpha, std::uint32_t count) {
  constexpr std::uint32_t kMostTerms = 16;
  if (count > kMostTerms) return digamma(alpha + count) - digamma(alpha);
  double sum = 0;
  for (std::uint32_t i = 0; i < count; ++i) sum += 1 / (alpha + i);
  return sum;
}

std::vector<float> exposures_of(const AlphaRows& alpha, std::span<const RowCount> lengths,
                                int threads) {
  std::vector<double> rises(lengths.size());
  corpus::parallel_runs(lengths.size(), kRowsPerTask, threads, [&](auto begin, auto end) {
    for (std::size_t i = begin; i < end; ++i) {
      const auto row =
          std::span(alpha.values).subspan(std::size_t{lengths[i].row} * alpha.stride, alpha.stride);
      rises[i] = digamma_rise(std::accumulate(row.begin(), row.end(), 0.0), lengths[i].count);
    }
  });
  std::vector<double> sums(alpha.values.size() / alpha.stride);
  for (std::size_t i = 0; i < lengths.size(); ++i) sums[lengths[i].row] += rises[i];
  return {sums.begin(), sums.end()};
}

/// What a term's coefficients for one topic say of their variance.
struct VarianceEvidence {
  double squares = 0;
  double degrees = 0;  ///< How many of them the data determine, and not the penalty.
};

/// Minka's bound on the likelihood is, for each topic, that of a Poisson regression. This takes a
/// step of it for a block of topics, one term after another.
class PoissonStep {
 public:
  PoissonStep(const TrainingFeatures& features, std::size_t first_topic, std::size_t topics,
              std::span<float> coefficients)
      : features_(features.of_team),
        terms_(features.terms),
        first_(first_topic),
        topics_(topics),
        lanes_(std::min(kTopicBlock, topics - first_topic)),
        coefficients_(coefficients),
        observed_(coefficients.size() / topics) {}

  void take(const RegressionCounts& counts, const AlphaRows& alpha,
            std::span<const float> exposures, std::span<const double> variances,
            std::span<VarianceEvidence> evidence) {
    expected_.resize(exposures.size());
    for (std::size_t r = 0; r < exposures.size(); ++r) {
      for (std::size_t i = 0; i < lanes_; ++i)
        expected_[r][i] = alpha.values[(r * alpha.stride) + first_ + i] * exposures[r];
    }
    for (std::size_t i = 0; i < lanes_; ++i) {
      for (const auto [row, count] : counts.of_topic[first_ + i]) {
        const double own = alpha.values[(std::size_t{row} * alpha.stride) + first_ + i];
        const double tables = own * digamma_rise(own, count);
        for (const auto [column, value] : features_.row(row))
          observed_[column][i] += value * tables;
      }
    }
    for (std::size_t t = 0; t < terms_.size(); ++t) {
      const std::size_t place = (t * topics_) + first_;
      const std::vector<Lanes<float>> steps =
          step_term(terms_[t], variances.subspan(place), evidence.subspan(place));
      if (t + 1 < terms_.size()) update_expected(terms_[t], steps);
    }
    for (const FeatureTerm& term : terms_.subspan(1)) {
      if (term.sums_to_one) center(term);
    }
  }

 private:
  struct Sums {
    Lanes<double> expected = {};
    Lanes<double> curvature = {};  ///< An upper bound, so that all of a term can step at once.
  };

  std::span<const Feature> features_of(const FeatureTerm& term, std::size_t r) const {
    const std::span<const Feature> row = features_.row(r);
    return row.empty() ? row : row.subspan(term.first_place, term.places);
  }

  float& coefficient(std::size_t column, std::size_t lane) {
    return coefficients_[(column * topics_) + first_ + lane];
  }

  std::vector<Sums> sum_term(const FeatureTerm& term) const {
    std::vector<Sums> all(term.columns);
    for (std::size_t r = 0; r < expected_.size(); ++r) {
      float size = 0;
      for (const Feature feature : features_of(term, r)) size += std::abs(feature.value);
      for (const auto [column, value] : features_of(term, r)) {
        Sums& sums = all[column - term.first_column];
        const float bound = std::abs(value) * size;
        for (std::size_t i = 0; i < kTopicBlock; ++i) {
          sums.expected[i] += value * expected_[r][i];
          sums.curvature[i] += bound * expected_[r][i];
        }
      }
    }
    return all;
  }

  std::vector<Lanes<float>> step_term(const FeatureTerm& term, std::span<const double> variances,
                                      std::span<VarianceEvidence> evidence) {
    const double longest = kTuning.covariates.longest_step;
    const std::vector<Sums> all = sum_term(term);
    std::vector<Lanes<float>> steps(term.columns);
    for (std::size_t j = 0; j < steps.size(); ++j) {
      for (std::size_t i = 0; i < lanes_; ++i) {
        float& value = coefficient(term.first_column + j, i);
        const double precision = 1 / variances[i];
        const double slope =
            observed_[term.first_column + j][i] - all[j].expected[i] - (precision * value);
        const double curvature = all[j].curvature[i] + precision;
        steps[j][i] = static_cast<float>(std::clamp(slope / curvature, -longest, longest));
        value += steps[j][i];
        evidence[i].squares += double{value} * value;
        evidence[i].degrees += all[j].curvature[i] / curvature;
      }
    }
    return steps;
  }

  void update_expected(const FeatureTerm& term, std::span<const Lanes<float>> steps) {
    constexpr float kLargest = 20;
    for (std::size_t r = 0; r < expected_.size(); ++r) {
      Lanes<float> change = {};
      for (const auto [column, value] : features_of(term, r)) {
        const Lanes<float>& step = steps[column - term.first_column];
        const float bounded = std::clamp(value, -kLargest, kLargest);
        for (std::size_t i = 0; i < kTopicBlock; ++i) change[i] += bounded * step[i];
      }
      for (std::size_t i = 0; i < kTopicBlock; ++i) expected_[r][i] *= portable_exp(change[i]);
    }
  }

  /// The penalty alone would take many steps to do this. It makes zero the average of the levels.
  void center(const FeatureTerm& term) {
    for (std::size_t i = 0; i < lanes_; ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < term.columns; ++j) sum += coefficient(term.first_column + j, i);
      const auto mean = static_cast<float>(sum / term.columns);
      for (std::size_t j = 0; j < term.columns; ++j) coefficient(term.first_column + j, i) -= mean;
      coefficient(0, i) += mean;
    }
  }

  const DocumentFeatures& features_;
  std::span<const FeatureTerm> terms_;
  std::size_t first_;
  std::size_t topics_;
  std::size_t lanes_;
  std::span<float> coefficients_;
  std::vector<Lanes<double>> observed_;  ///< [columns]
  std::vector<Lanes<float>> expected_;   ///< [rows]
};

/// MacKay's update. A topic's variance leans on the term's other topics, so a term with no effect
/// is penalised away, while one topic can still have a large effect.
void update_variances(std::span<const VarianceEvidence> evidence, std::span<double> variances) {
  const Tuning::Covariates& tuning = kTuning.covariates;
  VarianceEvidence all{tuning.least_variance * 1e-3, 1e-3};
  for (const auto [squares, degrees] : evidence)
    all = {all.squares + squares, all.degrees + degrees};
  const double pooled = all.squares / all.degrees;
  for (std::size_t k = 0; k < variances.size(); ++k) {
    variances[k] = std::clamp((evidence[k].squares + (tuning.pooled_degrees * pooled)) /
                                  (evidence[k].degrees + tuning.pooled_degrees),
                              tuning.least_variance, tuning.most_variance);
  }
}

std::size_t design_width(const TrainingFeatures& features) {
  return features.terms.back().first_column + features.terms.back().columns;
}

}  // namespace

CovariatePrior::CovariatePrior(const Corpus& corpus, const TrainingFeatures& features,
                               const Priors& priors, std::span<const double> variances, int threads)
    : corpus_(corpus), features_(features), threads_(threads) {
  if (priors.own.coefficients.empty()) return;
  const std::size_t topics = priors.alpha.size();
  if (priors.own.coefficients.size() != design_width(features) * topics ||
      variances.size() != features.terms.size() * topics) {
    throw corpus::InputError("the start of training does not fit model.covariates");
  }
  make_rows(priors);
}

void CovariatePrior::make_rows(const Priors& priors) {
  const DocumentFeatures& features = features_.of_team;
  const std::size_t topics = priors.alpha.size();
  const auto own = std::span(features.row_of).subspan(corpus_.first_document, corpus_.documents());
  rows_.reset();
  corpus::require_memory(2 * sizeof(float) * features.rows() * topics, "the documents' priors",
                         "round the numbers in model.covariates, so that documents share values");
  const auto rows = std::make_shared<AlphaRows>(
      std::vector(own.begin(), own.end()), features.rows(), static_cast<std::uint32_t>(topics));
  std::vector least(threads_, std::vector(topics, static_cast<float>(kMaxPrior)));
  const std::size_t tasks = (features.rows() + kRowsPerTask - 1) / kRowsPerTask;
  corpus::parallel_for(tasks, threads_, [&](std::size_t task, std::size_t thread) {
    const std::size_t end = std::min(features.rows(), (task + 1) * kRowsPerTask);
    const std::span<float> own_least = least[thread];
    for (std::size_t r = task * kRowsPerTask; r < end; ++r) {
      const std::span<float> alpha = rows->row(r).first(topics);
      if (features.row(r).empty()) {
        std::ranges::transform(priors.alpha, alpha.begin(),
                               [](double x) { return static_cast<float>(x); });
      } else {
        regressed_alpha(priors.own.coefficients, features.row(r), alpha);
      }
      for (std::size_t k = 0; k < topics; ++k) own_least[k] = std::min(own_least[k], alpha[k]);
    }
  });
  least_alpha_.assign(topics, kMaxPrior);
  for (const std::vector<float>& values : least) {
    for (std::size_t k = 0; k < topics; ++k)
      least_alpha_[k] = std::min<double>(least_alpha_[k], values[k]);
  }
  rows_ = rows;
}

void CovariatePrior::adopt_shared_alpha(const Priors& priors) {
  const std::vector<std::uint64_t>& offsets = features_.of_team.offsets;
  if (rows_ && std::ranges::adjacent_find(offsets) != offsets.end()) make_rows(priors);
}

void CovariatePrior::learn(std::span<const Topic> topics, Priors& priors,
                           std::vector<double>& variances) {
  const Tuning::Covariates& tuning = kTuning.covariates;
  const std::size_t topic_count = priors.alpha.size();
  const std::size_t terms = features_.terms.size();
  std::vector<float>& coefficients = priors.own.coefficients;
  if (coefficients.empty()) {
    coefficients.resize(design_width(features_) * topic_count);
    for (std::size_t k = 0; k < topic_count; ++k)
      coefficients[k] = static_cast<float>(portable_log(priors.alpha[k]));
    variances.assign(terms * topic_count, tuning.first_variance);
    std::fill_n(variances.begin(), topic_count, tuning.intercept_variance);
    make_rows(priors);
  }
  const RegressionCounts counts = count_by_topic(corpus_, features_.of_team, topics, topic_count);
  const std::uint64_t work =
      std::max<std::size_t>(features_.of_team.entries.size() * topic_count, 1);
  const std::uint64_t steps = std::clamp<std::uint64_t>(
      std::max(corpus_.team->total(corpus_.tokens()), tuning.free_work) / work, 1,
      tuning.most_steps);
  for (std::uint64_t step = 0; step < steps; ++step) {
    const std::vector<float> exposures = exposures_of(*rows_, counts.lengths, threads_);
    std::vector<VarianceEvidence> evidence(variances.size());
    corpus::parallel_runs(topic_count, kTopicBlock, threads_, [&](std::size_t first, std::size_t) {
      PoissonStep(features_, first, topic_count, coefficients)
          .take(counts, *rows_, exposures, variances, evidence);
    });
    for (std::size_t t = 1; t < terms; ++t) {
      update_variances(std::span(evidence).subspan(t * topic_count, topic_count),
                       std::span(variances).subspan(t * topic_count, topic_count));
    }
    make_rows(priors);
  }
}

}  // namespace ldatrain::lda
