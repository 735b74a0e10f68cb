#include "lda/train/seeds.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/train/keywords.hpp"

namespace ldatrain::lda {

std::vector<Anchor> seed_anchors(std::span<const SeedGroup> seeds, double weight,
                                 std::uint32_t topics, const corpus::TrainingCorpus& loaded) {
  if (seeds.empty()) return {};
  if (seeds.size() > topics) {
    throw corpus::InputError(
        fmt::format("model.seed_words has {} groups, but model.topics is {}; raise that",
                    seeds.size(), topics));
  }
  const Corpus& corpus = loaded.corpus;
  const std::vector<Keyword> keywords = find_keywords(seeds, loaded.rules, corpus.vocabulary);
  // A count for each word that a topic's keywords can stand for, and then one for each keyword.
  std::map<std::pair<Topic, WordId>, std::size_t> places;
  for (const Keyword& keyword : keywords) {
    for (const std::vector<WordId>& part : keyword.parts) {
      for (const WordId word : part) places.try_emplace({keyword.topic, word}, places.size());
    }
  }
  std::vector<std::uint64_t> counts(places.size() + keywords.size());
  for (const KeywordToken& token : keyword_tokens(keywords, loaded)) {
    counts[places.at({keywords[token.keyword].topic, token.word})] += token.is_first ? 1 : 0;
    ++counts[places.size() + token.keyword];
  }
  corpus.team->sum(counts);

  std::vector<std::vector<std::string>> missing(seeds.size());
  for (std::size_t i = 0; i < keywords.size(); ++i) {
    if (counts[places.size() + i] == 0) missing[keywords[i].topic].push_back(keywords[i].typed);
  }
  for (std::size_t k = 0; k < seeds.size(); ++k) {
    if (missing[k].empty()) continue;
    logger().warn(
        "the seed words {} of topic {} are not in the corpus, or were dropped as stop words or by "
        "preprocess.min_df or max_df{}",
        corpus::quoted_list(missing[k]), k,
        missing[k].size() == seeds[k].words.size() ? "; nothing steers this topic" : "");
  }
  std::vector<Anchor> anchors;
  for (const auto& [key, place] : places) {
    if (counts[place] == 0) continue;
    anchors.push_back(
        {key.second, key.first, anchor_count(weight * static_cast<double>(counts[place]))});
  }
  return anchors;
}

std::uint32_t anchor_count(double tokens) {
  return static_cast<std::uint32_t>(std::min(std::ceil(tokens), 0x1p28));
}

std::vector<std::string> seed_names(std::span<const SeedGroup> seeds) {
  std::vector<std::string> names(seeds.size());
  std::ranges::transform(seeds, names.begin(), &SeedGroup::name);
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

}  // namespace ldatrain::lda
