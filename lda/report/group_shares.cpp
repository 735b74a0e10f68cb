#include "lda/report/group_shares.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "lda/effects/student.hpp"

namespace ldatrain::lda {
namespace {

// Sums are kept in fixed point, with this many units to one, so that order cannot matter.
constexpr double kTokenParts = 1024;
constexpr double kVarianceParts = 0x1p58;
constexpr double kShareUnits = 1e5;

/// A proportion p is a ratio of sums over sources: of their tokens t in the topic, and of all their
/// tokens n. Its robust variance is the sum of (t - p n)^2, over the square of the group's tokens.
/// As in estimate_effects(), the variance of each document's own t is added twice.
class GroupSums {
 public:
  GroupSums(const Study& study, std::span<const std::uint8_t> groups, std::size_t width,
            const ShownTopics& shown)
      : documents_(study.documents),
        groups_(groups),
        width_(width),
        shown_(shown),
        members_(width),
        lengths_(width),
        parts_(width * shown.size()),
        sources_(width),
        squared_lengths_(width),
        variances_(parts_.size()),
        source_tokens_(shown.size()) {}

  void add_tokens(const corpus::Team& team) {
    for (std::size_t d = 0; d < groups_.size(); ++d) {
      if (!is_counted(d)) continue;
      ++members_[groups_[d]];
      lengths_[groups_[d]] += documents_.length(d);
      for_each_topic(d, [&](std::size_t place, double tokens) {
        parts_[cell(place, groups_[d])] += std::llround(tokens * kTokenParts);
      });
    }
    for (auto* sums : {&members_, &lengths_, &parts_}) team.sum(*sums);
  }

  void add_variances(std::span<const std::size_t> sources, const corpus::Team& team) {
    for (std::size_t first = 0, end = 0; first < groups_.size(); first = end) {
      while (end < groups_.size() && sources[end] == sources[first] &&
             groups_[end] == groups_[first])
        ++end;
      add_source({first, end});
    }
    for (auto* sums : {&sources_, &squared_lengths_, &variances_}) team.sum(*sums);
  }

  GroupShares result() const {
    GroupShares all{members_, std::vector<std::int64_t>(parts_.size()),
                    std::vector<std::int64_t>(parts_.size(), -1)};
    for (std::size_t group = 0; group < width_; ++group) {
      const auto sources = static_cast<double>(sources_[group]);
      const double factor =
          sources > 1 ? t_for_95_percent(sources - 1) * std::sqrt(sources / (sources - 1)) : 0;
      for (std::size_t place = 0; place < shown_.size(); ++place) {
        const std::size_t i = cell(place, group);
        const double p = share(place, group);
        const double variance = static_cast<double>(static_cast<std::int64_t>(variances_[i])) +
                                (p * p * static_cast<double>(squared_lengths_[group]));
        all.shares[i] = std::llround(kShareUnits * p);
        if (factor == 0) continue;
        all.margins[i] = std::llround(kShareUnits * factor *
                                      std::sqrt(std::max(variance, 0.0) / kVarianceParts));
      }
    }
    return all;
  }

 private:
  bool is_counted(std::size_t d) const {
    return groups_[d] != kNoGroup && documents_.length(d) > 0;
  }
  std::size_t cell(std::size_t place, std::size_t group) const { return (place * width_) + group; }
  double length(std::size_t group) const {
    return static_cast<double>(std::max<std::uint64_t>(lengths_[group], 1));
  }
  double share(std::size_t place, std::size_t group) const {
    return static_cast<double>(parts_[cell(place, group)]) / kTokenParts / length(group);
  }

  template <class Visit>
  void for_each_topic(std::size_t d, const Visit& visit) const {
    for (std::uint64_t i = documents_.offsets[d]; i < documents_.offsets[d + 1]; ++i) {
      const std::uint32_t place = shown_.places[documents_.topics[i]];
      if (place != ShownTopics::kHidden) visit(place, documents_.tokens[i]);
    }
  }

  /// Leaves out the p^2 n^2 of each topic, so that the time does not grow with the topics.
  void add_source(Range passages) {
    const std::uint8_t group = groups_[passages.begin];
    if (group == kNoGroup) return;
    const double scale = kVarianceParts / length(group) / length(group);
    double n = 0;
    for (std::size_t d = passages.begin; d < passages.end; ++d) {
      const auto own = static_cast<double>(documents_.length(d));
      n += own;
      for_each_topic(d, [&](std::size_t place, double tokens) {
        source_tokens_[place] += tokens;
        variances_[cell(place, group)] +=
            std::llround(scale * 2 * tokens * (own - tokens) / (own + 1));
      });
    }
    for (std::size_t d = passages.begin; d < passages.end; ++d) {
      for_each_topic(d, [&](std::size_t place, double) {
        const double t = std::exchange(source_tokens_[place], 0);
        variances_[cell(place, group)] +=
            std::llround(scale * t * (t - (2 * share(place, group) * n)));
      });
    }
    sources_[group] += n > 0 ? 1 : 0;
    squared_lengths_[group] += std::llround(scale * n * n);
  }

  const DocumentTopics& documents_;
  std::span<const std::uint8_t> groups_;
  std::size_t width_;
  const ShownTopics& shown_;
  std::vector<std::uint64_t> members_;
  std::vector<std::uint64_t> lengths_;
  std::vector<std::uint64_t> parts_;
  std::vector<std::uint64_t> sources_;
  std::vector<std::uint64_t> squared_lengths_;
  std::vector<std::uint64_t> variances_;  ///< Signed, modulo 2^64.
  std::vector<double> source_tokens_;     ///< [shown topics], zero between sources
};

}  // namespace

GroupShares group_shares(const Study& study, std::span<const std::uint8_t> groups,
                         std::size_t width, const ShownTopics& shown, const corpus::Team& team) {
  GroupSums sums(study, groups, width, shown);
  sums.add_tokens(team);
  sums.add_variances(source_numbers(study), team);
  return sums.result();
}

}  // namespace ldatrain::lda
