#include "lda/seeds.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "corpus/error.hpp"
#include "corpus/log.hpp"
#include "corpus/word_finder.hpp"

namespace ldatrain::lda {

std::vector<Anchor> seed_anchors(const Config& config, const corpus::TrainingCorpus& loaded) {
  if (config.seeds.empty()) return {};
  if (config.seeds.size() > config.train.topics) {
    throw corpus::InputError(
        fmt::format("model.seed_words has {} groups, but model.topics is {}; raise that",
                    config.seeds.size(), config.train.topics));
  }
  std::vector<std::string> words;
  for (const SeedGroup& group : config.seeds)
    words.insert(words.end(), group.words.begin(), group.words.end());
  const auto found = corpus::find_words(words, loaded.rules, loaded.corpus.vocabulary);
  const std::vector<std::uint64_t> counts = corpus::team_word_counts(loaded.corpus);

  std::vector<Anchor> anchors;
  auto next = found.begin();
  for (std::size_t k = 0; k < config.seeds.size(); ++k) {
    std::set<WordId> kept;
    std::vector<std::string> missing;
    for (const std::string& typed : config.seeds[k].words) {
      const std::optional<WordId> word = *next++;
      if (word && counts[*word] > 0) {
        kept.insert(*word);
      } else {
        missing.push_back(typed);
      }
    }
    if (!missing.empty()) {
      spdlog::warn(
          "the seed words {} of topic {} are not in the corpus, or were dropped as stop words or "
          "by preprocess.min_df or max_df{}",
          corpus::quoted_list(missing), k, kept.empty() ? "; nothing steers this topic" : "");
    }
    for (const WordId word : kept) {
      const double count = std::ceil(config.seed_weight * static_cast<double>(counts[word]));
      anchors.push_back(
          {word, static_cast<Topic>(k), static_cast<std::uint32_t>(std::min(count, 0x1p28))});
    }
  }
  return anchors;
}

std::vector<std::string> seed_names(const Config& config) {
  std::vector<std::string> names(config.seeds.size());
  std::ranges::transform(config.seeds, names.begin(), &SeedGroup::name);
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

}  // namespace ldatrain::lda
