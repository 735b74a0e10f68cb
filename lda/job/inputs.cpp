#include "lda/job/inputs.hpp"

#include "corpus/text/languages.hpp"
#include "corpus/text/word_lists.hpp"
#include "lda/base/threads.hpp"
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

std::vector<Anchor> seed_anchors(const Config& config, const corpus::TrainingCorpus& loaded) {
  return seed_anchors(config.seeds, config.seed_weight, config.train.topics, loaded);
}

std::vector<std::string> seed_names(const Config& config) { return seed_names(config.seeds); }

}  // namespace ldatrain::lda
