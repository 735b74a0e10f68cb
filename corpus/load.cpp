#include "corpus/load.hpp"

#include <algorithm>
#include <new>
#include <unordered_set>

#include "corpus/base/log.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/sources/counted_corpus.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/sources/load_memory.hpp"
#include "corpus/sources/load_report.hpp"
#include "corpus/sources/note_taker.hpp"
#include "corpus/sources/passage_stream.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/text/rule_detection.hpp"
#include "corpus/vocabulary/text_indexer.hpp"

namespace ldatrain::corpus {
namespace {

struct Request {
  const Source& source;
  const WordRules& rules;
  Pruning pruning;
  /// If set, text is read in these words, and they name the word ids of a counted format that comes
  /// without a vocabulary.
  const std::vector<std::string>* known_words;
  int threads;
};

struct Loaded {
  Corpus corpus = {};
  WordRules rules = {};
  Notes notes = {};
  LoadReport report = {};
};

std::vector<InputFile> files_of(const Source& source) {
  if (is_in_memory(source)) return {};
  std::vector<InputFile> files = list_inputs(source);
  if (files.empty()) throw InputError("no corpus is given; set corpus.path, or pass --input");
  const auto stream = std::ranges::find_if(files, is_stream);
  if (source.team->size() > 1 && stream != files.end()) {
    throw InputError(fmt::format(
        "{}: several processes cannot share a stream; save the corpus to a file that all can read",
        display_name(stream->path)));
  }
  return files;
}

Loaded read_counted_shard(const Request& request, const std::vector<InputFile>& files,
                          OpenInput first) {
  if (request.source.split > 0) {
    throw InputError(
        fmt::format("{}: corpus.split is for raw text, and these are word counts ({}), which have "
                    "no order to cut by; leave corpus.split at 0",
                    display_name(files.front().path), format_info(first.format).name));
  }
  const std::vector<std::string> none;
  Loaded loaded;
  loaded.corpus =
      load_counted(files, std::move(first), request.source,
                   request.known_words != nullptr ? *request.known_words : none, &loaded.notes);
  return loaded;
}

/// A line's worth, for the log.
std::string first_words(std::string_view text, const WordRules& rules) {
  constexpr std::size_t kBytes = 100;
  const std::string start = opening(clean_start(text, 10 * kBytes, rules), kBytes + 20);
  return start.size() > kBytes ? opening(start, kBytes) + "..." : start;
}

Loaded read_text_shard(const Request& request, DocumentStream& documents, MemoryWatch& memory) {
  const Source& source = request.source;
  const Team& team = *source.team;
  Loaded loaded{.rules = request.rules};
  if (needs_sample(request.rules))
    loaded.rules = settle_rules(request.rules, documents.first_texts());
  PassageStream passages(documents, source.split, loaded.rules);
  const WordRules rules = source.split > 0 ? for_clean_text(loaded.rules) : loaded.rules;

  NoteTaker notes;
  std::string& first_text = loaded.report.first_text;
  const auto next = [&](Record& record) {
    if (!(source.split > 0 ? passages.next(record) : documents.next(record))) return false;
    memory.add(record);
    if (first_text.empty()) first_text = first_words(record.text, rules);
    // Excerpts are for people, who want no markup either.
    if (source.keep_notes)
      notes.add(record, clean_start(record.text, 2 * NoteTaker::kExcerptBytes, rules));
    return true;
  };
  TextStatistics& statistics = loaded.report.text.emplace();
  loaded.corpus =
      request.known_words != nullptr
          ? index_known_text(next, rules, *request.known_words, request.threads, statistics, team)
          : index_text(next, rules, request.pruning, request.threads, statistics, team);
  loaded.corpus.sources = std::move(passages).sources();
  loaded.rules.phrases = statistics.phrases;
  loaded.rules.find_phrases = false;
  loaded.notes = std::move(notes).finish(team);
  loaded.report.fields = documents.fields();
  return loaded;
}

Loaded read_shard(const Request& request) {
  const Source& source = request.source;
  MemoryWatch memory;
  bool is_text = true;
  try {
    std::vector<InputFile> files = files_of(source);
    std::optional<OpenInput> first;
    // Only its content tells whether a table holds counts.
    const Format named = files.empty() ? Format::kLines : files.front().format;
    if (named == Format::kAuto || named == Format::kCsv || named == Format::kTsv ||
        is_counted(named))
      first = open_input(files.front(), source);
    if (first && is_counted(first->format)) {
      is_text = false;
      return read_counted_shard(request, files, std::move(*first));
    }
    if (!source.vocabulary.empty())
      logger().warn("corpus.vocabulary is ignored: it is for formats that hold word ids");
    DocumentStream documents(source, std::move(files), std::move(first));
    return read_text_shard(request, documents, memory);
  } catch (const std::bad_alloc&) {
    memory.refuse(source, is_text);
  }
}

Loaded read_corpus(const Request& request) {
  const Team& team = *request.source.team;
  Loaded loaded = read_shard(request);
  loaded.report.documents = team.total(loaded.corpus.documents());
  loaded.report.sources = team.total(loaded.corpus.sources.ids.size());
  loaded.report.tokens = team.total(loaded.corpus.tokens());
  log_documents(request.source, loaded.report);
  return loaded;
}

}  // namespace

TrainingCorpus take_as_counted(Corpus corpus, const WordRules& rules, const Pruning& pruning) {
  return {std::move(corpus), pruning, settle_rules_for_counts(rules), {}};
}

TrainingCorpus load(const Source& source, const WordRules& rules, const Pruning& pruning,
                    int threads) {
  auto [corpus, applied, notes, report] = read_corpus({source, rules, pruning, nullptr, threads});
  if (report.tokens == 0) refuse_empty(source, pruning, report);
  if (!report.text)
    return {std::move(corpus), pruning, settle_rules_for_counts(rules), std::move(notes)};
  log_words(source, report);
  std::uint64_t empty = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d) empty += corpus.document(d).empty() ? 1 : 0;
  empty = source.team->total(empty);
  if (empty > 0)
    logger().info("{} of {} documents have no words left; they keep their rows", empty,
                  report.documents);
  return {std::move(corpus), report.text->pruning, std::move(applied), std::move(notes),
          std::move(report.fields)};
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
  Loaded loaded = read_corpus({noted, lenient, {}, &vocabulary, threads});
  const std::optional<TextStatistics>& text = loaded.report.text;
  if (loaded.report.documents == 0) refuse_empty(source, {}, loaded.report);
  if (notes != nullptr) *notes = std::move(loaded.notes);
  const std::uint64_t tokens =
      text ? text->tokens - text->unwanted_tokens - text->joined_tokens : loaded.report.tokens;
  if (!text) adopt_vocabulary(loaded.corpus, vocabulary);
  if (const std::uint64_t unknown = tokens - source.team->total(loaded.corpus.tokens());
      unknown > 0) {
    logger().warn("{} of {} tokens are not in the model's vocabulary, and are ignored", unknown,
                  tokens);
  }
  return std::move(loaded.corpus);
}

}  // namespace ldatrain::corpus
