#include "corpus/vocabulary/text_indexer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/vocabulary/further_languages.hpp"
#include "corpus/vocabulary/phrases.hpp"
#include "corpus/vocabulary/repeated_passages.hpp"
#include "corpus/vocabulary/split_text.hpp"
#include "corpus/vocabulary/terms.hpp"
#include "corpus/vocabulary/written_forms.hpp"

namespace ldatrain::corpus {
namespace {

bool leaves_little_of_long_texts(std::span<const Term> terms, const TextStatistics& statistics,
                                 std::uint64_t documents) {
  constexpr std::uint64_t kLongText = 2000;
  const std::uint64_t wanted = statistics.tokens - statistics.unwanted_tokens;
  std::uint64_t kept = 0;
  for (const Term& term : terms) kept += term.usage.tokens;
  return statistics.tokens > documents * kLongText && kept * 20 < wanted;
}

TextStatistics measure_text(const SplitText& text, const WordRules& rules, const Team& team) {
  return {.bytes = team.total(text.bytes),
          .tokens = team.total(text.tokens),
          .unwanted_tokens = team.total(text.unwanted_tokens),
          .pruning = {},
          .phrases = rules.phrases,
          .noise = text.noise};
}

/// Takes out what only the whole corpus shows, and returns its statistics.
TextStatistics drop_corpus_noise(SplitText& text, const WordRules& rules, Stemmer& stemmer,
                                 const Team& team, int threads) {
  FurtherLanguages further;
  if (rules.find_languages) further = drop_further_stopwords(text, rules, team, threads);
  text.unwanted_tokens += further.own_tokens;
  const bool finds = rules.find_passages && rules.version >= kCleaningRules &&
                     rules.tokenizer == TokenizerKind::kUnicode;
  std::vector<std::uint64_t> passages =
      finds ? find_repeated_passages(text, team, threads) : rules.passages;
  const std::uint64_t repeated = passages.empty() ? 0 : drop_passages(text, passages, threads);
  text.tokens -= repeated;
  if (further.own_tokens + repeated > 0) recount(text, stemmer, threads);
  TextStatistics statistics = measure_text(text, rules, team);
  statistics.passages = std::move(passages);
  statistics.further_stopwords = std::move(further.stopwords);
  statistics.further_languages = std::move(further.removals);
  return statistics;
}

Corpus as_shard(Corpus corpus, std::vector<std::string> vocabulary, const Team& team) {
  corpus.vocabulary = std::move(vocabulary);
  corpus.team = &team;
  corpus.first_document = corpus.documents();
  team.sum_before({&corpus.first_document, 1});
  return corpus;
}

}  // namespace

// Limits that suit large corpora would leave nothing of small ones.
Pruning resolve(Pruning pruning, std::size_t documents) {
  const auto all = static_cast<double>(std::max<std::size_t>(documents, 1));
  if (pruning.min_df_proportion)
    pruning.min_df = static_cast<std::uint64_t>(std::ceil(*pruning.min_df_proportion * all));
  if (pruning.max_df_documents)
    pruning.max_df = std::min(static_cast<double>(*pruning.max_df_documents) / all, 1.0);
  const bool tiny = documents < 50;
  const std::uint64_t min_df = documents < 1000 ? 2 : 5;
  return {pruning.min_df.value_or(tiny ? 1 : min_df), pruning.max_df.value_or(tiny ? 1.0 : 0.5)};
}

Corpus index_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                  const Pruning& pruning, int threads, TextStatistics& statistics, const Team& team,
                  const RecordViewer& view) {
  Stemmer stemmer(rules.stem);
  const bool counts_forms = rules.version >= kCleaningRules && rules.lowercase;
  SplitText text = split_text(next, rules, threads, view, counts_forms);
  const std::uint64_t documents = team.total(text.ids.size());
  statistics = drop_corpus_noise(text, rules, stemmer, team, threads);
  statistics.pruning = resolve(pruning, documents);
  const std::uint64_t min_df = statistics.pruning.min_df.value_or(1);

  std::vector<std::string>& phrases = statistics.phrases;
  if (rules.find_phrases) {
    std::ranges::move(find_phrases(text, min_df, stemmer, team, threads),
                      std::back_inserter(phrases));
    std::ranges::sort(phrases);
    phrases.erase(std::ranges::unique(phrases).begin(), phrases.end());
  }
  if (!phrases.empty())
    statistics.joined_tokens = team.total(join_phrases(text, phrases, stemmer, threads));
  if (!phrases.empty() || stemmer.is_active()) recount(text, stemmer, threads);

  const auto is_common = [&](const Usage& usage) {
    return usage.documents >= min_df &&
           static_cast<double>(usage.documents) / static_cast<double>(documents) >
               statistics.pruning.max_df;
  };
  const auto survives = [&](const Usage& usage) {
    if (usage.tokens == 0) return false;  // It occurs only in phrases.
    const bool rare = usage.documents < min_df;
    const bool common = is_common(usage);
    statistics.rare_words += rare ? 1 : 0;
    statistics.common_words += common ? 1 : 0;
    return !rare && !common;
  };
  std::vector<Term> terms = agree_on_terms(text.words, text.usage, stemmer, team, survives);
  const bool has_default_max_df = !pruning.max_df && !pruning.max_df_documents;
  if (has_default_max_df && rules.version != kFirstRules && statistics.pruning.max_df < 1 &&
      leaves_little_of_long_texts(terms, statistics, documents)) {
    logger().info("preprocess.max_df is 1, since most words are in most of these long documents");
    statistics.pruning.max_df = 1;
    statistics.rare_words = statistics.common_words = 0;
    terms = agree_on_terms(text.words, text.usage, stemmer, team, survives);
  }
  std::vector<std::string> vocabulary;
  vocabulary.reserve(terms.size());
  for (Term& term : terms) vocabulary.push_back(std::move(term.spelling));
  statistics.rare_words = team.total(statistics.rare_words);
  statistics.common_words = team.total(statistics.common_words);
  if (statistics.common_words > 0) {
    for (Term& term : agree_on_terms(text.words, text.usage, stemmer, team, is_common))
      statistics.too_common.push_back(std::move(term.spelling));
  }
  if (counts_forms) {
    WordRules applied = rules;
    applied.phrases = phrases;
    statistics.written = written_forms(text, vocabulary, applied, team);
  }
  const std::vector<WordId> numbers = match_words(text.words, vocabulary, stemmer);
  return as_shard(to_corpus(std::move(text), numbers, threads), std::move(vocabulary), team);
}

Corpus index_known_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                        const std::vector<std::string>& vocabulary, int threads,
                        TextStatistics& statistics, const Team& team, const RecordViewer& view) {
  return as_shard(KnownTextIndexer(rules, vocabulary).index(next, threads, statistics, team, view),
                  vocabulary, team);
}

Corpus KnownTextIndexer::index(const std::function<bool(Record&)>& next, int threads,
                               TextStatistics& statistics, const Team& team,
                               const RecordViewer& view) {
  SplitText text = split_text(next, rules_, threads, view);
  if (!rules_.passages.empty()) text.tokens -= drop_passages(text, rules_.passages, threads);
  statistics = measure_text(text, rules_, team);
  statistics.passages = rules_.passages;
  if (!rules_.phrases.empty())
    statistics.joined_tokens = team.total(join_phrases(text, rules_.phrases, stemmer_, threads));
  const std::vector<WordId> numbers = matcher_.match(text.words);
  return to_corpus(std::move(text), numbers, threads);
}

}  // namespace ldatrain::corpus
