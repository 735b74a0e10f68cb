#include "lda/config/inputs.hpp"

#include <algorithm>

#include "corpus/text/languages.hpp"
#include "corpus/text/word_lists.hpp"
#include "lda/base/threads.hpp"
#include "lda/config/seed_words.hpp"
#include "lda/train/seeds.hpp"

namespace ldatrain::lda {

corpus::WordRules word_rules(const Config& config) {
  corpus::WordRules rules = config.rules;
  for (const std::string& list : config.stopwords) {
    rules.detect_stopwords = rules.detect_stopwords || list == "auto";
    if (list == "none" || list == "auto") continue;
    const corpus::Language* const language = corpus::find_language(list);
    const auto words = language != nullptr ? corpus::stopwords_of(*language)
                                           : corpus::read_stopwords(list, rules.version);
    rules.stopwords.insert(rules.stopwords.end(), words.begin(), words.end());
  }
  corpus::tidy_stopwords(rules);
  return rules;
}

corpus::TrainingCorpus load_corpus(const Config& config) {
  return corpus::load(config.source, word_rules(config), config.pruning,
                      resolve_threads(config.train.threads));
}

corpus::Source source_for(const Model& model, corpus::Source source) {
  source.trained_on = model.fields;
  source.keeps_long_excerpts = true;
  return source;
}

RunSettings settings_of(const Config& config) {
  const bool is_text = config.pruning.min_df.has_value();
  std::vector<std::string> seed_words(config.seeds.size());
  std::ranges::transform(config.seeds, seed_words.begin(), show_seed_group);
  return {.topics = config.train.topics,
          .seed = config.train.seed,
          .runs = config.runs,
          .learns_priors = config.train.optimize_priors,
          .seeded_topics = config.seeds.size(),
          .min_df = config.pruning.min_df,
          .max_df = is_text ? config.pruning.max_df.value_or(1) : 1,
          .split = config.source.split,
          .holdout = config.holdout,
          .fade = config.fade,
          .shows_text = config.source.keeps_text,
          .seed_words = std::move(seed_words),
          .starts_from_state = !config.initial_state.empty(),
          .labels = config.source.label_column,
          .trains_on_copies = config.trains_on_copies};
}

std::vector<Anchor> seed_anchors(const Config& config, const corpus::TrainingCorpus& loaded) {
  return seed_anchors(config.seeds, config.seed_weight, config.train.topics, loaded);
}

std::vector<std::string> seed_names(const Config& config) { return seed_names(config.seeds); }

}  // namespace ldatrain::lda
