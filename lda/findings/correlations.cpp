#include "lda/findings/correlations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

#include "alias/random.hpp"
#include "corpus/base/error.hpp"
#include "lda/io/text.hpp"
#include "lda/model/proportions.hpp"

namespace ldatrain::lda {
namespace {

/// The means of the proportions and of their products. A proportion is s (n_dk + alpha_k), so the
/// sums need only the topics that a document has. They are in fixed point, so that the order of the
/// documents cannot matter.
class ProportionMoments {
 public:
  ProportionMoments(const Study& study, std::span<const Topic> topics, const corpus::Team& team,
                    std::uint64_t most_documents)
      : alpha_(study.model.priors.alpha),
        topics_(topics),
        first_(alpha_.size() + 1),
        second_(alpha_.size() + 1),
        squares_(alpha_.size()),
        products_(topics.size() * topics.size()) {
    const DocumentTopics& all = study.documents;
    const std::uint64_t total = team.total(all.documents());
    const std::uint64_t every = 1 + (total / most_documents);
    unit_ = std::ldexp(1.0, 62 - static_cast<int>(std::bit_width(total)));
    std::uint64_t first_document = all.documents();
    team.sum_before({&first_document, 1});
    std::vector<std::size_t> places(alpha_.size(), topics.size());
    for (std::size_t place = 0; place < topics.size(); ++place) places[topics[place]] = place;
    const double alpha_sum = std::accumulate(alpha_.begin(), alpha_.end(), 0.0);
    std::vector<std::pair<std::size_t, double>> parts;
    SparseProportions proportions(all, study.model.priors);
    for (std::size_t d = 0; d < all.documents(); ++d) {
      if (all.length(d) == 0 || alias::Random(first_document + d).bits(0) % every != 0) continue;
      const std::span<const TopicAmount> amounts = proportions.read(d);
      const double scale = 1 / proportions.total();
      const double shared = proportions.has_shared_alpha() ? alpha_sum : 0;
      ++count_;
      first_.back() += fixed(scale * shared);
      second_.back() += fixed(scale * shared * scale * shared);
      parts.clear();
      for (const auto [topic, tokens] : amounts) {
        const double part = scale * tokens;
        first_[topic] += fixed(part);
        second_[topic] += fixed(part * scale * shared);
        squares_[topic] += fixed(part * part);
        if (places[topic] < topics.size()) parts.emplace_back(places[topic], part);
      }
      for (const auto& [a, x] : parts) {
        for (const auto& [b, y] : parts) {
          if (a < b) products_[(a * topics.size()) + b] += fixed(x * y);
        }
      }
    }
    count_ = team.total(count_);
    for (auto* sums : {&first_, &second_, &squares_, &products_}) team.sum(*sums);
    for (double& alpha : alpha_) alpha /= alpha_sum;
  }

  double mean(Topic k) const { return real(first_[k]) + (alpha_[k] * real(first_.back())); }
  double square(Topic k) const { return real(squares_[k]) + of_priors(k, k); }
  /// Of the topics at two rising places.
  double product(std::size_t a, std::size_t b) const {
    return real(products_[(a * topics_.size()) + b]) + of_priors(topics_[a], topics_[b]);
  }

 private:
  std::uint64_t fixed(double x) const { return static_cast<std::int64_t>(x * unit_); }
  double real(std::uint64_t sum) const {
    return static_cast<double>(sum) / unit_ /
           static_cast<double>(std::max<std::uint64_t>(count_, 1));
  }
  double of_priors(Topic j, Topic k) const {
    return (alpha_[j] * real(second_[k])) + (alpha_[k] * real(second_[j])) +
           (alpha_[j] * alpha_[k] * real(second_.back()));
  }

  std::vector<double> alpha_;  ///< As parts of their sum, once all is added.
  std::span<const Topic> topics_;
  double unit_ = 1;
  std::uint64_t count_ = 0;
  // The last of these two is for the prior's part of a document.
  std::vector<std::uint64_t> first_;   ///< The topics' own parts.
  std::vector<std::uint64_t> second_;  ///< The same, times the prior's part.
  std::vector<std::uint64_t> squares_;
  std::vector<std::uint64_t> products_;
};

}  // namespace

Correlations correlate_topics(const Study& study, std::span<const Topic> topics,
                              const corpus::Team& team, std::uint64_t most_documents) {
  const ProportionMoments moments(study, topics, team, most_documents);
  // In a Dirichlet, the mean product of any two proportions is one factor times that of their
  // means.
  double found = 1;
  double independent = 1;
  for (std::size_t k = 0; k < study.model.topics(); ++k) {
    found -= moments.square(static_cast<Topic>(k));
    independent -= moments.mean(static_cast<Topic>(k)) * moments.mean(static_cast<Topic>(k));
  }
  const std::size_t size = topics.size();
  Correlations all{std::vector(size * size, 1.0), std::vector(size * size, 1.0)};
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = a + 1; b < size; ++b) {
      const double x = moments.mean(topics[a]);
      const double y = moments.mean(topics[b]);
      const double spread = std::sqrt(std::max(moments.square(topics[a]) - (x * x), 1e-15) *
                                      std::max(moments.square(topics[b]) - (y * y), 1e-15));
      constexpr double kMost = 1 - 1e-6;
      const double r = std::clamp((moments.product(a, b) - (x * y)) / spread, -kMost, kMost);
      const double forced = std::clamp(((found / independent) - 1) * x * y / spread, -kMost, 0.0);
      all.plain[(a * size) + b] = all.plain[(b * size) + a] = r;
      // The difference on Fisher's scale.
      all.adjusted[(a * size) + b] = all.adjusted[(b * size) + a] =
          (r - forced) / (1 - (r * forced));
    }
  }
  return all;
}

ResultTable correlation_table(const Study& study) {
  constexpr std::size_t kMostTopics = 2000;
  const Model& model = study.model;
  require_documents(study, "correlations");
  if (model.topics() > kMostTopics) {
    throw corpus::InputError(fmt::format(
        "correlations are for up to {} topics, and the model has {}", kMostTopics, model.topics()));
  }
  std::vector<Topic> topics(model.topics());
  std::iota(topics.begin(), topics.end(), 0);
  const Correlations all = correlate_topics(study, topics, corpus::Team::alone(),
                                            std::numeric_limits<std::uint64_t>::max());
  ResultTable table{{"topic", "other", "correlation", "unadjusted", "name", "other_name"}};
  for (const Topic a : topics) {
    for (const Topic b : std::span(topics).subspan(a + 1)) {
      const std::size_t cell = (a * topics.size()) + b;
      table.rows.push_back({a, b, all.adjusted[cell], all.plain[cell],
                            std::string(name_of_topic(model, a)),
                            std::string(name_of_topic(model, b))});
    }
  }
  std::ranges::stable_sort(table.rows, std::greater(),
                           [](const auto& row) { return std::get<double>(row[2]); });
  return table;
}

}  // namespace ldatrain::lda
