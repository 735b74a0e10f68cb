#include "corpus/text/rule_detection.hpp"

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/text/language_detection.hpp"
#include "corpus/text/spelling.hpp"
#include "corpus/text/stemmer.hpp"
#include "corpus/text/word_lists.hpp"

namespace ldatrain::corpus {
namespace {

bool needs_language(const WordRules& rules) {
  return rules.detect_stopwords || rules.stem == "auto";
}

bool needs_casing(const WordRules& rules) {
  return rules.version != kFirstRules && rules.casing == Casing::kAuto;
}

std::vector<std::string> clean_starts(std::span<const std::string> documents,
                                      const WordRules& rules) {
  constexpr std::size_t kSampleBytes = std::size_t{1} << 18;
  std::vector<std::string> starts;
  starts.reserve(documents.size());
  for (const std::string& document : documents) {
    const std::size_t bytes = kSampleBytes / documents.size();
    if (rules.version == kFirstRules) {
      clean_text(starts.emplace_back(text_start(document, bytes)), rules);
    } else {
      starts.push_back(clean_start(document, bytes, rules));
    }
  }
  return starts;
}

void adopt_casing(WordRules& rules, bool is_turkish) {
  if (is_turkish) logger().info("casing: Turkish, where I is the capital of ı");
  rules.casing = is_turkish ? Casing::kTurkish : Casing::kStandard;
  tidy_stopwords(rules);
}

/// The languages of the corpus, or English if none is evident.
std::vector<const Language*> evident_languages(std::vector<std::string> sample,
                                               const WordRules& rules) {
  std::vector<const Language*> found =
      detect_languages(std::move(sample), rules.version, rules.casing);
  std::string names;
  for (const Language* language : found) (names += names.empty() ? "" : ", ") += language->name;
  logger().info("language: {}", found.empty()
                                    ? "not evident, so taken for English; see preprocess.stopwords"
                                    : names);
  if (found.empty()) found.push_back(find_language("en"));
  return found;
}

/// Fills in the stop words and the stemmer, if `rules` leave them to the language.
void adopt_languages(WordRules& rules, const std::vector<const Language*>& found) {
  if (std::exchange(rules.detect_stopwords, false)) {
    for (const Language* language : found)
      std::ranges::move(stopwords_of(*language), std::back_inserter(rules.stopwords));
    tidy_stopwords(rules);
  }
  if (rules.stem != "auto") return;
  rules.stem = found.front()->code;
  if (!Stemmer::knows(rules.stem)) {
    logger().warn("preprocess.stem is ignored: there is no stemmer for {}", found.front()->name);
    rules.stem.clear();
  }
}

}  // namespace

bool needs_sample(const WordRules& rules) { return needs_language(rules) || needs_casing(rules); }

WordRules settle_rules(WordRules rules, std::span<const std::string> documents) {
  std::vector<std::string> sample = clean_starts(documents, rules);
  if (needs_casing(rules)) adopt_casing(rules, has_turkish_casing(sample));
  rules.find_languages = rules.detect_stopwords && rules.version >= kCleaningRules;
  if (needs_language(rules)) adopt_languages(rules, evident_languages(std::move(sample), rules));
  return rules;
}

WordRules settle_rules_for_counts(WordRules rules) {
  if (rules.find_phrases || !rules.stem.empty()) {
    logger().warn("preprocess.stem and preprocess.phrases are ignored: they are for raw text");
  }
  rules.stem.clear();
  rules.find_phrases = false;
  // Nothing has cleaned these words, so later text is not cleaned either.
  rules.version = std::min(rules.version, kCleaningRules - 1);
  rules.drop.clear();
  if (needs_casing(rules)) adopt_casing(rules, false);
  adopt_languages(rules, {find_language("en")});
  return rules;
}

}  // namespace ldatrain::corpus
