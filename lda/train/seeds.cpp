#include "lda/train/seeds.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/vocabulary/word_finder.hpp"

namespace ldatrain::lda {

std::vector<Anchor> seed_anchors(std::span<const SeedGroup> seeds, double weight,
                                 std::uint32_t topics, const corpus::TrainingCorpus& loaded) {
  if (seeds.empty()) return {};
  if (seeds.size() > topics) {
    throw corpus::InputError(
        fmt::format("model.seed_words has {} groups, but model.topics is {}; raise that",
                    seeds.size(), topics));
  }
  std::vector<std::string> words;
  for (const SeedGroup& group : seeds)
    words.insert(words.end(), group.words.begin(), group.words.end());
  const auto found = corpus::find_words(words, loaded.rules, loaded.corpus.vocabulary);
  const std::vector<std::uint64_t> counts = corpus::team_word_counts(loaded.corpus);

  std::vector<Anchor> anchors;
  auto next = found.begin();
  for (std::size_t k = 0; k < seeds.size(); ++k) {
    std::set<WordId> kept;
    std::vector<std::string> missing;
    for (const std::string& typed : seeds[k].words) {
      const std::optional<WordId> word = *next++;
      if (word && counts[*word] > 0) {
        kept.insert(*word);
      } else {
        missing.push_back(typed);
      }
    }
    if (!missing.empty()) {
      logger().warn(
          "the seed words {} of topic {} are not in the corpus, or were dropped as stop words or "
          "by preprocess.min_df or max_df{}",
          corpus::quoted_list(missing), k, kept.empty() ? "; nothing steers this topic" : "");
    }
    for (const WordId word : kept) {
      const double count = std::ceil(weight * static_cast<double>(counts[word]));
      anchors.push_back(
          {word, static_cast<Topic>(k), static_cast<std::uint32_t>(std::min(count, 0x1p28))});
    }
  }
  return anchors;
}

std::vector<std::string> seed_names(std::span<const SeedGroup> seeds) {
  std::vector<std::string> names(seeds.size());
  std::ranges::transform(seeds, names.begin(), &SeedGroup::name);
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

}  // namespace ldatrain::lda
