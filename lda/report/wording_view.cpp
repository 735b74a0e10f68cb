#include "lda/report/wording_view.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "alias/random.hpp"
#include "lda/findings/wording.hpp"
#include "lda/report/group_shares.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kMostWordingTopics = 200;
constexpr std::size_t kMostWordingLevels = 8;
constexpr std::size_t kWordingWords = 16;
constexpr std::size_t kWordingBytes = 80;
constexpr std::uint64_t kWordingTokens = 1'200'000;

/// Whole sources of the team, on its leader.
struct GatheredDocuments {
  Corpus corpus;
  DocumentTopics topics;
  std::vector<std::size_t> sources;
  std::vector<std::uint8_t> groups;
};

GatheredDocuments gather_sample(const Study& study, std::span<const std::uint8_t> groups,
                                const corpus::Team& team) {
  const std::uint64_t every = 1 + (team.total(study.corpus->tokens()) / kWordingTokens);
  const std::vector<std::size_t> sources = source_numbers(study);
  std::uint64_t first_source = sources.empty() ? 0 : sources.back() + 1;
  team.sum_before({&first_source, 1});
  std::vector<std::string> messages(team.size());
  for (std::size_t d = 0; d < groups.size(); ++d) {
    const std::uint64_t source = first_source + sources[d];
    const std::span<const WordId> words = study.corpus->document(d);
    if (groups[d] == kNoGroup || words.empty() || alias::Random(source).bits(0) % every != 0)
      continue;
    corpus::pack(messages.front(), source);
    corpus::pack(messages.front(), groups[d]);
    corpus::pack(messages.front(), words);
    corpus::pack(messages.front(), study.documents.amounts(d));
  }
  GatheredDocuments all;
  for (const std::string& message : team.exchange(std::move(messages))) {
    for (std::string_view rest = message; !rest.empty();) {
      all.sources.push_back(corpus::unpack<std::uint64_t>(rest));
      all.groups.push_back(corpus::unpack<std::uint8_t>(rest));
      const auto words = corpus::unpack<std::vector<WordId>>(rest);
      all.corpus.words.insert(all.corpus.words.end(), words.begin(), words.end());
      all.corpus.offsets.push_back(all.corpus.tokens());
      for (const auto [topic, tokens] : corpus::unpack<std::vector<TopicAmount>>(rest)) {
        all.topics.topics.push_back(topic);
        all.topics.tokens.push_back(tokens);
      }
      all.topics.offsets.push_back(all.topics.topics.size());
    }
  }
  all.topics.token_offsets = all.corpus.offsets;
  return all;
}

/// The first categories, or else periods with about as many documents each.
WordingGroups few_levels(std::span<const std::uint8_t> groups, std::span<const std::string> labels,
                         bool are_ordered) {
  std::vector<std::vector<std::size_t>> members(labels.size());
  for (std::size_t d = 0; d < groups.size(); ++d) members[groups[d]].push_back(d);
  WordingGroups levels{{}, {}, are_ordered};
  std::size_t taken = 0;
  std::size_t first = 0;  // the first group of the last level
  for (std::size_t g = 0; g < labels.size(); ++g) {
    if (members[g].empty()) continue;
    if (!are_ordered || taken * kMostWordingLevels >= levels.labels.size() * groups.size()) {
      if (levels.labels.size() == kMostWordingLevels) break;
      levels.labels.push_back(labels[first = g]);
      levels.documents.emplace_back();
    } else {
      levels.labels.back() = labels[first] + " to " + labels[g];
    }
    std::vector<std::size_t>& documents = levels.documents.back();
    documents.insert(documents.end(), members[g].begin(), members[g].end());
    taken += members[g].size();
  }
  for (std::vector<std::size_t>& documents : levels.documents) std::ranges::sort(documents);
  return levels;
}

}  // namespace

Json wording_json(const Study& study, const ShownTopics& shown,
                  std::span<const std::uint8_t> groups, std::span<const std::string> labels,
                  bool are_ordered, const corpus::Team& team) {
  if (!study.corpus || study.model.topics() > kMostWordingTopics) return {};
  const GatheredDocuments sample = gather_sample(study, groups, team);
  const WordingGroups levels = few_levels(sample.groups, labels, are_ordered);
  if (levels.labels.size() < 2) return {};
  const auto profiles = wording_profiles(
      {study.model, sample.corpus, sample.topics, sample.sources}, levels, kWordingWords);
  Json names = Json::array();
  for (const std::string& label : levels.labels) names.push_back(shortened(label, kWordingBytes));
  Json topics = Json::array();
  for (const Topic k : shown.topics) {
    Json& list = topics.emplace_back(Json::array());
    for (const WordProfile& profile : profiles[k]) {
      Json& row = list.emplace_back(Json::array(
          {shortened(study.model.as_written(profile.word), kWordingBytes), profile.level}));
      for (const double rate : profile.rates) row.push_back(std::max(std::lround(1e5 * rate), 1L));
    }
  }
  return {{"levels", std::move(names)}, {"topics", std::move(topics)}};
}

}  // namespace ldatrain::lda
