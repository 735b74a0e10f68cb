#include "lda/report/group_shares.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <mutex>
#include <utility>

#include "corpus/base/parallel.hpp"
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
            const ShownTopics& shown, int threads)
      : documents_(study.documents),
        groups_(groups),
        width_(width),
        shown_(shown),
        threads_(threads),
        tokens_(zeros()),
        squares_(zeros()) {}

  void add_tokens(const corpus::Team& team) {
    add_in_parts(tokens_, team, [&](Range part, Sums& sums) {
      for (std::size_t d = part.begin; d < part.end; ++d) {
        if (!is_counted(d)) continue;
        ++sums.members[groups_[d]];
        sums.lengths[groups_[d]] += documents_.length(d);
        for_each_topic(d, [&](std::size_t place, double tokens) {
          sums.cells[cell(place, groups_[d])] += std::llround(tokens * kTokenParts);
        });
      }
    });
  }

  void add_variances(std::span<const std::size_t> sources, const corpus::Team& team) {
    const auto continues = [&](std::size_t d) {
      return d > 0 && d < groups_.size() && sources[d] == sources[d - 1] &&
             groups_[d] == groups_[d - 1];
    };
    add_in_parts(squares_, team, [&](Range part, Sums& sums) {
      std::vector<double> source_tokens(shown_.size());
      // A source belongs to the part in which it starts.
      for (std::size_t first = part.begin; first < part.end; ++first) {
        if (continues(first)) continue;
        std::size_t end = first + 1;
        while (continues(end)) ++end;
        add_source({first, end}, source_tokens, sums);
      }
    });
  }

  GroupShares result() const {
    const std::vector<std::int64_t> unset(tokens_.cells.size(), -1);
    GroupShares all{tokens_.members, unset, unset, unset, {}};
    std::vector<double> quantiles(width_);
    for (std::size_t group = 0; group < width_; ++group) {
      if (squares_.members[group] > 1)
        quantiles[group] = t_for_95_percent(std::max(even_sources(group) - 1, 1.0));
    }
    for (std::size_t place = 0; place < shown_.size(); ++place) {
      const double factor = dispersion(place);
      for (std::size_t group = 0; group < width_; ++group) {
        const double p = share(place, group);
        all.shares[cell(place, group)] = std::llround(kShareUnits * p);
        if (quantiles[group] == 0) continue;
        const Interval interval = proportion_interval(
            p, variance(place, group), factor / even_sources(group), quantiles[group]);
        all.lows[cell(place, group)] = std::llround(kShareUnits * interval.low);
        all.highs[cell(place, group)] = std::llround(kShareUnits * interval.high);
      }
      all.peaks.push_back(peak(place, factor));
    }
    return all;
  }

 private:
  struct Sums {
    std::vector<std::uint64_t> members;  ///< [groups]
    std::vector<std::uint64_t> lengths;  ///< [groups]
    std::vector<std::uint64_t> cells;    ///< [shown topics][groups]
  };

  Sums zeros() const {
    using Values = std::vector<std::uint64_t>;
    return {Values(width_), Values(width_), Values(width_ * shown_.size())};
  }

  /// Adds to `all` what `add(part, sums)` finds in each part of the whole team's documents.
  template <class Add>
  void add_in_parts(Sums& all, const corpus::Team& team, const Add& add) const {
    constexpr std::array kArrays = {&Sums::members, &Sums::lengths, &Sums::cells};
    // A part has more amounts than cells, so that the parts' sums stay small beside the documents.
    const std::vector<Range> parts =
        split_evenly(std::span(documents_.offsets).first(groups_.size() + 1),
                     std::clamp<std::size_t>(documents_.topics.size() / (all.cells.size() + 1), 1,
                                             std::max(threads_, 1)));
    std::mutex mutex;
    corpus::parallel_for(parts.size(), threads_, [&](std::size_t part, std::size_t) {
      Sums own = zeros();
      add(parts[part], own);
      const std::scoped_lock lock(mutex);
      for (const auto array : kArrays)
        std::ranges::transform(all.*array, own.*array, (all.*array).begin(), std::plus());
    });
    for (const auto array : kArrays) team.sum(all.*array);
  }

  bool is_counted(std::size_t d) const {
    return groups_[d] != kNoGroup && documents_.length(d) > 0;
  }
  std::size_t cell(std::size_t place, std::size_t group) const { return (place * width_) + group; }
  double length(std::size_t group) const {
    return static_cast<double>(std::max<std::uint64_t>(tokens_.lengths[group], 1));
  }
  double share(std::size_t place, std::size_t group) const {
    return static_cast<double>(tokens_.cells[cell(place, group)]) / kTokenParts / length(group);
  }

  /// The number of sources of one length that would be worth as much as the group's (Kish 1965).
  double even_sources(std::size_t group) const {
    return squares_.lengths[group] > 0
               ? kVarianceParts / static_cast<double>(squares_.lengths[group])
               : 0;
  }
  double variance(std::size_t place, std::size_t group) const {
    const double p = share(place, group);
    const double sum =
        static_cast<double>(static_cast<std::int64_t>(squares_.cells[cell(place, group)])) +
        (p * p * static_cast<double>(squares_.lengths[group]));
    const auto sources = static_cast<double>(squares_.members[group]);
    return std::max(sum, 0.0) / kVarianceParts * sources / std::max(sources - 1, 1.0);
  }

  /// The variance of a topic's proportion p in one source, as a part of p (1 - p), over all groups.
  double dispersion(std::size_t place) const {
    double found = 0;
    double most = 0;
    for (std::size_t group = 0; group < width_; ++group) {
      if (squares_.members[group] < 2) continue;
      found += even_sources(group) * even_sources(group) * variance(place, group);
      most += even_sources(group) * share(place, group) * (1 - share(place, group));
    }
    return found > 0 && found < most ? found / most : 1;
  }

  /// By Chernoff's bound, which holds for skewed proportions, at 5% over all topics and groups.
  int peak(std::size_t place, double dispersion) const {
    double tokens = 0;
    double all = 0;
    for (std::size_t group = 0; group < width_; ++group) {
      tokens += share(place, group) * length(group);
      all += length(group);
    }
    const double usual = tokens / all;
    const double needed = std::log(static_cast<double>(shown_.size() * width_) / 0.05);
    int best = -1;
    double highest = usual;
    for (std::size_t group = 0; group < width_; ++group) {
      const double p = std::min(share(place, group), 1 - 1e-9);
      if (p <= highest) continue;
      const double divergence =
          (p * std::log(p / usual)) + ((1 - p) * std::log((1 - p) / (1 - usual)));
      if (even_sources(group) * divergence <= needed * dispersion) continue;
      best = static_cast<int>(group);
      highest = p;
    }
    return best;
  }

  template <class Visit>
  void for_each_topic(std::size_t d, const Visit& visit) const {
    for (std::uint64_t i = documents_.offsets[d]; i < documents_.offsets[d + 1]; ++i) {
      const std::uint32_t place = shown_.places[documents_.topics[i]];
      if (place != ShownTopics::kHidden) visit(place, documents_.tokens[i]);
    }
  }

  /// Leaves out the p^2 n^2 of each topic, so that the time does not grow with the topics.
  /// `source_tokens` has a zero for each shown topic, before and after.
  void add_source(Range passages, std::span<double> source_tokens, Sums& sums) const {
    const std::uint8_t group = groups_[passages.begin];
    if (group == kNoGroup) return;
    const double scale = kVarianceParts / length(group) / length(group);
    double n = 0;
    for (std::size_t d = passages.begin; d < passages.end; ++d) {
      const auto own = static_cast<double>(documents_.length(d));
      n += own;
      for_each_topic(d, [&](std::size_t place, double tokens) {
        source_tokens[place] += tokens;
        sums.cells[cell(place, group)] +=
            std::llround(scale * 2 * tokens * (own - tokens) / (own + 1));
      });
    }
    for (std::size_t d = passages.begin; d < passages.end; ++d) {
      for_each_topic(d, [&](std::size_t place, double) {
        const double t = std::exchange(source_tokens[place], 0);
        sums.cells[cell(place, group)] +=
            std::llround(scale * t * (t - (2 * share(place, group) * n)));
      });
    }
    sums.members[group] += n > 0 ? 1 : 0;
    sums.lengths[group] += std::llround(scale * n * n);
  }

  const DocumentTopics& documents_;
  std::span<const std::uint8_t> groups_;
  std::size_t width_;
  const ShownTopics& shown_;
  int threads_;
  /// The documents, their tokens, and the topics' parts of those.
  Sums tokens_;
  /// The sources, their squared lengths, and the variances, which are signed, modulo 2^64.
  Sums squares_;
};

}  // namespace

GroupShares group_shares(const Study& study, std::span<const std::uint8_t> groups,
                         std::size_t width, const ShownTopics& shown, const corpus::Team& team,
                         int threads) {
  GroupSums sums(study, groups, width, shown, threads);
  sums.add_tokens(team);
  sums.add_variances(source_numbers(study), team);
  return sums.result();
}

}  // namespace ldatrain::lda
