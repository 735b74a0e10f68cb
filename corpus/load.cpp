#include "corpus/load.hpp"

#include <fmt/format.h>

#include <unordered_set>

#include "corpus/error.hpp"
#include "corpus/inputs.hpp"
#include "corpus/log.hpp"
#include "corpus/note_taker.hpp"
#include "corpus/text_indexer.hpp"
#include "corpus/uci_reader.hpp"
#include "corpus/word_lists.hpp"

namespace ldatrain::corpus {
namespace {

struct Loaded {
  Corpus corpus;
  std::optional<TextStatistics> text;  ///< Unset for counted formats.
  Notes notes;
};

Corpus read_counts(LineReader& lines, const InputFile& file, const Source& source,
                   const std::vector<std::string>& known_words) {
  const std::filesystem::path vocabulary =
      source.vocabulary.empty() ? vocabulary_beside(file.path) : source.vocabulary;
  if (!vocabulary.empty()) {
    spdlog::info("{}: a UCI bag of words, vocabulary from {}", lines.name(),
                 display_name(vocabulary));
    return read_uci(lines, read_vocabulary(vocabulary));
  }
  if (known_words.empty()) {
    spdlog::warn("{}: no vocabulary, so words go by their numbers; set corpus.vocabulary",
                 lines.name());
  }
  return read_uci(lines, known_words);
}

Loaded read_texts(const Source& source, const WordRules& rules, const Pruning& pruning,
                  int threads) {
  std::size_t document = 0;
  NoteTaker notes;
  const auto next = [&](Record& record) {
    if (document == source.texts->size()) return false;
    record.id.reset();
    record.text = (*source.texts)[document++];
    if (source.keep_notes) notes.add(record);
    return true;
  };
  TextStatistics statistics;
  Corpus corpus = index_text(next, rules, pruning, threads, statistics);
  return {std::move(corpus), statistics, std::move(notes).finish()};
}

/// `known_words` names the word ids of a counted format that comes without a vocabulary.
Loaded read(const Source& source, const WordRules& rules, const Pruning& pruning,
            const std::vector<std::string>& known_words, int threads) {
  if (source.texts != nullptr) return read_texts(source, rules, pruning, threads);
  const std::vector<InputFile> files = list_inputs(source);
  if (files.empty()) throw InputError("no corpus is given; set corpus.path, or pass --input");
  OpenInput first = open_input(files.front(), source);
  if (first.format == Format::kUci && files.size() == 1) {
    return {read_counts(first.lines, files.front(), source, known_words), std::nullopt, {}};
  }
  if (!source.vocabulary.empty()) {
    spdlog::warn("corpus.vocabulary is ignored: it is for formats that hold word ids");
  }

  std::unique_ptr<RecordReader> reader = read_records(std::move(first), source);
  std::size_t file = 0;
  std::string described;
  NoteTaker notes;
  const auto next = [&](Record& record) {
    record.id.reset();
    record.fields.clear();
    while (!reader->next(record)) {
      if (reader->describe() != described) {
        described = reader->describe();
        spdlog::info("{}: {}", display_name(files[file].path), described);
      }
      if (++file == files.size()) return false;
      reader = read_records(open_input(files[file], source), source);
    }
    if (source.keep_notes) notes.add(record);
    return true;
  };
  TextStatistics statistics;
  Corpus corpus = index_text(next, rules, pruning, threads, statistics);
  return {std::move(corpus), statistics, std::move(notes).finish()};
}

std::string why_no_tokens(const Loaded& loaded) {
  if (loaded.corpus.documents() == 0) return "the corpus has no documents; check the path";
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

}  // namespace

TrainingCorpus load(const Source& source, const WordRules& rules, const Pruning& pruning,
                    int threads) {
  Loaded loaded = read(source, rules, pruning, {}, threads);
  const Corpus& corpus = loaded.corpus;
  if (corpus.tokens() == 0) refuse_empty(source, loaded);
  if (!loaded.text) return {std::move(loaded.corpus), pruning, rules, std::move(loaded.notes)};

  const TextStatistics& text = *loaded.text;
  spdlog::info(
      "{:.1f} MB of text, {} tokens: dropped {} stop words, numbers and short words, and "
      "{} tokens of {} rare and {} common words",
      static_cast<double>(text.bytes) / 1e6, text.tokens, text.unwanted_tokens,
      text.tokens - text.unwanted_tokens - corpus.tokens(), text.rare_words, text.common_words);
  constexpr std::uint64_t kLongBook = 1'000'000;
  if (corpus.tokens() / corpus.documents() > kLongBook) {
    spdlog::warn("the documents are very long; if each line is one, set corpus.format to lines");
  }
  return {std::move(loaded.corpus), text.pruning, rules, std::move(loaded.notes)};
}

Corpus load_with_vocabulary(const Source& source, const WordRules& rules,
                            const std::vector<std::string>& vocabulary, int threads, Notes* notes) {
  // A vocabulary that came with counted data may hold stop words, and it has the last word.
  const std::unordered_set<std::string_view> known(vocabulary.begin(), vocabulary.end());
  WordRules lenient = rules;
  std::erase_if(lenient.stopwords, [&](const std::string& word) { return known.contains(word); });
  Source noted = source;
  noted.keep_notes = notes != nullptr;
  Loaded loaded = read(noted, lenient, {.min_df = 1, .max_df = 1.0}, vocabulary, threads);
  if (loaded.corpus.documents() == 0) refuse_empty(source, loaded);
  if (notes != nullptr) *notes = std::move(loaded.notes);
  Corpus corpus = std::move(loaded.corpus);
  const std::uint64_t tokens = corpus.tokens();
  if (const std::uint64_t unknown = adopt_vocabulary(corpus, vocabulary); unknown > 0) {
    spdlog::warn("{} of {} tokens are not in the model's vocabulary, and are ignored", unknown,
                 tokens);
  }
  return corpus;
}

}  // namespace ldatrain::corpus
