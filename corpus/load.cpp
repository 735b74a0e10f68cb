#include "corpus/load.hpp"

#include <algorithm>
#include <unordered_set>

#include "corpus/base/log.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/sources/counted_corpus.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/sources/note_taker.hpp"
#include "corpus/text/language_detection.hpp"
#include "corpus/text/markup.hpp"
#include "corpus/text/stemmer.hpp"
#include "corpus/text/word_lists.hpp"
#include "corpus/vocabulary/text_indexer.hpp"

namespace ldatrain::corpus {
namespace {

struct Loaded {
  Corpus corpus;
  WordRules rules;
  std::optional<TextStatistics> text;  ///< Unset for counted formats.
  Notes notes;
  std::uint64_t documents = 0;  ///< Of the whole team.
  std::uint64_t tokens = 0;
};

std::vector<InputFile> files_of(const Source& source) {
  if (source.texts != nullptr) return {};
  std::vector<InputFile> files = list_inputs(source);
  if (files.empty()) throw InputError("no corpus is given; set corpus.path, or pass --input");
  for (const InputFile& file : files) {
    std::error_code error;
    if (source.team->size() == 1 ||
        (file.path != "-" && !std::filesystem::is_other(file.path, error)))
      continue;
    throw InputError(fmt::format(
        "{}: several processes cannot share a stream; save the corpus to a file that all can read",
        display_name(file.path)));
  }
  return files;
}

/// The languages of the corpus, or English if none is evident.
std::vector<const Language*> languages_of(DocumentStream& documents, const WordRules& rules) {
  std::vector<std::string> sample = documents.sample();
  if (rules.strip) std::ranges::for_each(sample, strip_markup);
  std::vector<const Language*> found = detect_languages(std::move(sample));
  std::string names;
  for (const Language* language : found) (names += names.empty() ? "" : ", ") += language->name;
  logger().info("language: {}", found.empty()
                                    ? "not evident, so taken for English; see preprocess.stopwords"
                                    : names);
  if (found.empty()) found.push_back(find_language("en"));
  return found;
}

/// Fills in the stop words and the stemmer, if `rules` leave them to the language.
WordRules for_languages(WordRules rules, const std::vector<const Language*>& found) {
  if (std::exchange(rules.detect_stopwords, false)) {
    for (const Language* language : found)
      std::ranges::move(stopwords_of(*language), std::back_inserter(rules.stopwords));
    tidy_stopwords(rules);
  }
  if (rules.stem != "auto") return rules;
  rules.stem = found.front()->code;
  if (!Stemmer::knows(rules.stem)) {
    logger().warn("preprocess.stem is ignored: there is no stemmer for {}", found.front()->name);
    rules.stem.clear();
  }
  return rules;
}

/// With `known_words`, text is read in those, and they name the word ids of a counted format that
/// comes without a vocabulary.
Loaded read_shard(const Source& source, WordRules rules, const Pruning& pruning,
                  const std::vector<std::string>* known_words, int threads) {
  std::vector<InputFile> files = files_of(source);
  std::optional<OpenInput> first;
  if (!files.empty() &&
      (files.front().format == Format::kAuto || is_counted(files.front().format))) {
    first = open_input(files.front(), source);
  }
  if (first && is_counted(first->format)) {
    const std::vector<std::string> none;
    return {load_counted(files, std::move(*first), source,
                         known_words != nullptr ? *known_words : none),
            std::move(rules),
            std::nullopt,
            {}};
  }
  if (!source.vocabulary.empty()) {
    logger().warn("corpus.vocabulary is ignored: it is for formats that hold word ids");
  }

  DocumentStream documents(source, std::move(files), std::move(first));
  if (rules.detect_stopwords || rules.stem == "auto")
    rules = for_languages(rules, languages_of(documents, rules));
  NoteTaker notes;
  const auto next = [&](Record& record) {
    if (!documents.next(record)) return false;
    if (source.keep_notes && rules.strip) {
      // Excerpts are for people, who want no markup either.
      Record stripped = record;
      strip_markup(stripped.text);
      notes.add(stripped);
    } else if (source.keep_notes) {
      notes.add(record);
    }
    return true;
  };
  const Team& team = *source.team;
  TextStatistics statistics;
  Corpus corpus = known_words != nullptr
                      ? index_known_text(next, rules, *known_words, threads, statistics, team)
                      : index_text(next, rules, pruning, threads, statistics, team);
  rules.phrases = statistics.phrases;
  rules.find_phrases = false;
  return {std::move(corpus), std::move(rules), std::move(statistics),
          std::move(notes).finish(team)};
}

Loaded read_corpus(const Source& source, const WordRules& rules, const Pruning& pruning,
                   const std::vector<std::string>* known_words, int threads) {
  Loaded loaded = read_shard(source, rules, pruning, known_words, threads);
  loaded.documents = source.team->total(loaded.corpus.documents());
  loaded.tokens = source.team->total(loaded.corpus.tokens());
  return loaded;
}

std::string why_no_tokens(const Loaded& loaded) {
  if (loaded.documents == 0) return "the corpus has no documents; check the path";
  if (!loaded.text || loaded.text->tokens == 0) {
    return "the corpus has no words; check the path, corpus.format and corpus.text_field";
  }
  const TextStatistics& text = *loaded.text;
  if (text.tokens == text.unwanted_tokens) {
    return fmt::format(
        "the vocabulary is empty: all {} tokens are stop words, numbers or too "
        "short; check corpus.text_field, preprocess.stopwords and "
        "preprocess.min_length",
        text.tokens);
  }
  return fmt::format(
      "the vocabulary is empty: {} words are too rare and {} too common; lower "
      "preprocess.min_df or raise preprocess.max_df",
      text.rare_words, text.common_words);
}

[[noreturn]] void refuse_empty(const Source& source, const Loaded& loaded) {
  throw InputError(fmt::format(
      "{}: {}", source.texts != nullptr ? "the texts" : display_name(source.paths.front()),
      why_no_tokens(loaded)));
}

void log_text(const Loaded& loaded, const TextStatistics& text) {
  if (!text.phrases.empty())
    logger().info("joined {} phrases, {} times in all", text.phrases.size(), text.joined_tokens);
  logger().info(
      "{:.1f} MB of text, {} tokens: dropped {} stop words, numbers and short words, and "
      "{} tokens of {} rare and {} common words",
      static_cast<double>(text.bytes) / 1e6, text.tokens, text.unwanted_tokens,
      text.tokens - text.unwanted_tokens - text.joined_tokens - loaded.tokens, text.rare_words,
      text.common_words);
  constexpr std::uint64_t kLongBook = 1'000'000;
  if (loaded.tokens / loaded.documents > kLongBook) {
    logger().warn("the documents are very long; if each line is one, set corpus.format to lines");
  }
}

}  // namespace

TrainingCorpus take_as_counted(Corpus corpus, const WordRules& rules, const Pruning& pruning) {
  WordRules applied = rules;
  if (rules.find_phrases || !rules.stem.empty()) {
    logger().warn("preprocess.stem and preprocess.phrases are ignored: they are for raw text");
  }
  applied.stem.clear();
  applied.find_phrases = false;
  if (rules.detect_stopwords) {
    applied.detect_stopwords = false;
    std::ranges::move(english_stopwords(), std::back_inserter(applied.stopwords));
    tidy_stopwords(applied);
  }
  return {std::move(corpus), pruning, std::move(applied), {}};
}

TrainingCorpus load(const Source& source, const WordRules& rules, const Pruning& pruning,
                    int threads) {
  Loaded loaded = read_corpus(source, rules, pruning, nullptr, threads);
  if (loaded.tokens == 0) refuse_empty(source, loaded);
  if (!loaded.text) return take_as_counted(std::move(loaded.corpus), rules, pruning);
  log_text(loaded, *loaded.text);
  std::uint64_t empty = 0;
  for (std::size_t d = 0; d < loaded.corpus.documents(); ++d)
    empty += loaded.corpus.document(d).empty() ? 1 : 0;
  empty = source.team->total(empty);
  if (empty > 0)
    logger().info("{} of {} documents have no words left; they keep their rows", empty,
                  loaded.documents);
  return {std::move(loaded.corpus), loaded.text->pruning, std::move(loaded.rules),
          std::move(loaded.notes)};
}

Corpus load_with_vocabulary(const Source& source, const WordRules& rules,
                            const std::vector<std::string>& vocabulary, int threads, Notes* notes) {
  // A vocabulary that came with counted data may hold stop words. Those words are kept.
  std::unordered_set<std::string_view> unknown_stopwords(rules.stopwords.begin(),
                                                         rules.stopwords.end());
  for (const std::string& word : vocabulary) unknown_stopwords.erase(word);
  WordRules lenient = rules;
  std::erase_if(lenient.stopwords,
                [&](const std::string& word) { return !unknown_stopwords.contains(word); });
  Source noted = source;
  noted.keep_notes = notes != nullptr;
  Loaded loaded = read_corpus(noted, lenient, {}, &vocabulary, threads);
  if (loaded.documents == 0) refuse_empty(source, loaded);
  if (notes != nullptr) *notes = std::move(loaded.notes);
  const std::uint64_t tokens =
      loaded.text ? loaded.text->tokens - loaded.text->unwanted_tokens - loaded.text->joined_tokens
                  : loaded.tokens;
  if (!loaded.text) adopt_vocabulary(loaded.corpus, vocabulary);
  if (const std::uint64_t unknown = tokens - source.team->total(loaded.corpus.tokens());
      unknown > 0) {
    logger().warn("{} of {} tokens are not in the model's vocabulary, and are ignored", unknown,
                  tokens);
  }
  return std::move(loaded.corpus);
}

}  // namespace ldatrain::corpus
