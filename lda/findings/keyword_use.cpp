#include "lda/findings/keyword_use.hpp"

#include <cmath>
#include <set>

#include "corpus/base/error.hpp"
#include "lda/config/seed_words.hpp"
#include "lda/io/text.hpp"
#include "lda/train/keywords.hpp"

namespace ldatrain::lda {

std::vector<KeywordUse> keyword_uses(const Study& study) {
  const Model& model = study.model;
  if (!study.settings || study.settings->topics != model.topics()) return {};
  if (study.settings->seed_words.size() > model.topics()) return {};
  std::vector<SeedGroup> groups;
  for (const std::string& text : study.settings->seed_words)
    groups.push_back(parse_seed_group(text));
  const WordTopicCounts& counts = model.summed_counts();
  const double samples = model.samples();
  std::vector<KeywordUse> uses;
  std::set<std::pair<Topic, WordId>> listed;
  for (const Keyword& keyword : find_keywords(groups, model.rules, model.vocabulary)) {
    for (const std::vector<WordId>& part : keyword.parts) {
      for (const WordId word : part) {
        KeywordUse use{keyword.topic, keyword.typed, word, 0, 0};
        for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
          use.tokens += counts.counts[i] / samples;
          if (counts.topics[i] == use.topic) use.tokens_in_topic = counts.counts[i] / samples;
        }
        if (use.tokens > 0 && listed.emplace(use.topic, word).second) uses.push_back(use);
      }
    }
  }
  return uses;
}

ResultTable keyword_table(const Study& study) {
  const Model& model = study.model;
  const std::vector<std::uint64_t> totals = model.summed_counts().topic_totals(model.topics());
  ResultTable table{{"topic", "keyword", "word", "tokens", "in_topic", "of_topic", "name"}};
  for (const KeywordUse& use : keyword_uses(study)) {
    const double total = static_cast<double>(totals[use.topic]) / model.samples();
    table.rows.push_back({use.topic, use.keyword, model.vocabulary[use.word],
                          std::int64_t{std::llround(use.tokens)}, use.tokens_in_topic / use.tokens,
                          total > 0 ? use.tokens_in_topic / total : 0.0,
                          std::string(name_of_topic(model, use.topic))});
  }
  if (table.rows.empty()) {
    throw corpus::InputError(
        "the model has no seed words, or its topics have been merged; train with model.seed_words");
  }
  return table;
}

}  // namespace ldatrain::lda
