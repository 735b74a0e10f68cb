#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "lda/io/tables.hpp"
#include "lda/report/page_data.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostOutlinedTopics = 250;

/// Up to five rows: the suggested one, and others that are about twice or half their neighbours.
std::vector<const ComparisonRow*> tree_levels(std::span<const ComparisonRow> rows) {
  constexpr std::size_t kMostLevels = 5;
  std::vector<const ComparisonRow*> all;
  for (const ComparisonRow& row : rows) {
    if (!row.outline.empty()) all.push_back(&row);
  }
  std::ranges::sort(all, {}, &ComparisonRow::topics);
  if (all.size() <= kMostLevels) return all;
  auto middle = std::ranges::find_if(all, &ComparisonRow::is_suggested);
  if (middle == all.end()) middle = all.begin() + (std::ssize(all) / 2);
  const auto are_apart = [](const ComparisonRow* fewer, const ComparisonRow* more) {
    return 10 * more->topics >= 17 * fewer->topics;
  };
  std::vector<const ComparisonRow*> levels = {*middle};
  for (auto row = middle; row != all.end() && levels.size() < 2; ++row) {
    if (are_apart(levels.back(), *row)) levels.push_back(*row);
  }
  for (auto row = middle; row != all.begin() && levels.size() < kMostLevels;) {
    if (are_apart(*--row, levels.front())) levels.insert(levels.begin(), *row);
  }
  return levels;
}

/// For each of `children`, the one of `parents` that has most of its words' weight.
std::vector<std::size_t> parents_of(std::span<const TopicOutline> children,
                                    std::span<const TopicOutline> parents) {
  std::unordered_multimap<WordId, std::pair<std::size_t, float>> uses;
  for (std::size_t k = 0; k < parents.size(); ++k) {
    for (const auto& [word, weight] : parents[k].weights) uses.emplace(word, std::pair(k, weight));
  }
  std::vector<std::size_t> found;
  for (const TopicOutline& child : children) {
    std::vector<double> similarities(parents.size());
    for (const auto& [word, weight] : child.weights) {
      for (auto [use, end] = uses.equal_range(word); use != end; ++use)
        similarities[use->second.first] += std::sqrt(weight * use->second.second);
    }
    found.push_back(std::ranges::max_element(similarities) - similarities.begin());
  }
  return found;
}

}  // namespace

std::vector<TopicOutline> outline_topics(const Model& model) {
  constexpr std::size_t kWeighedWords = 200;
  constexpr std::size_t kOutlineWords = 8;
  std::vector<TopicOutline> outlines;
  if (model.topics() > kMostOutlinedTopics) return outlines;
  const std::vector<std::uint64_t> totals = model.summed_counts().topic_totals(model.topics());
  for (TopicSummary& topic : summarize_sums(model, kWeighedWords)) {
    const auto total = static_cast<double>(totals[outlines.size()]);
    TopicOutline& outline = outlines.emplace_back();
    for (const auto [word, count] : topic.words)
      outline.weights.emplace_back(word, static_cast<float>(count / total));
    topic.words.resize(std::min(topic.words.size(), kOutlineWords));
    outline.words = joined_words(model, topic);
    outline.share = topic.share;
  }
  return outlines;
}

Json topic_tree_json(std::span<const ComparisonRow> rows) {
  constexpr std::size_t kWordsBytes = 200;
  Json levels = Json::array();
  const ComparisonRow* before = nullptr;
  for (const ComparisonRow* row : tree_levels(rows)) {
    const std::vector<std::size_t> parents = before != nullptr
                                                 ? parents_of(row->outline, before->outline)
                                                 : std::vector<std::size_t>(row->outline.size());
    Json& level = levels.emplace_back(Json::array());
    for (std::size_t k = 0; k < parents.size(); ++k) {
      level.push_back({{"words", shortened(row->outline[k].words, kWordsBytes)},
                       {"share", with_digits(row->outline[k].share, 3)},
                       {"parent", parents[k]}});
    }
    before = row;
  }
  return levels;
}

}  // namespace ldatrain::lda
