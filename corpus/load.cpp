#include "corpus/load.hpp"

#include <algorithm>
#include <mutex>
#include <new>

#include "corpus/base/log.hpp"
#include "corpus/sources/counted_corpus.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/sources/load_memory.hpp"
#include "corpus/sources/load_report.hpp"
#include "corpus/sources/long_excerpts.hpp"
#include "corpus/sources/note_taker.hpp"
#include "corpus/sources/open_corpus.hpp"
#include "corpus/sources/passage_stream.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/text/rule_detection.hpp"
#include "corpus/text/word_lists.hpp"
#include "corpus/vocabulary/copies.hpp"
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

Loaded read_counted_shard(const Request& request, const std::vector<InputFile>& files,
                          OpenInput first) {
  const std::vector<std::string> none;
  Loaded loaded;
  loaded.corpus = load_counted(files, std::move(first), request.source,
                               request.known_words != nullptr ? *request.known_words : none,
                               &loaded.notes, request.threads);
  return loaded;
}

void adopt_types(const std::vector<Column>& table, std::vector<Column>& columns) {
  for (Column& column : columns) {
    const auto given = std::ranges::find(table, column.name, &Column::name);
    if (given == table.end()) continue;
    column.type = given->type;
    column.levels = given->levels;
    column.has_level_order = given->has_level_order;
  }
}

/// Puts what the corpus has shown in the place of the requests to find it.
void adopt_findings(const TextStatistics& statistics, WordRules& rules) {
  rules.phrases = statistics.phrases;
  rules.find_phrases = false;
  if (rules.version < kCleaningRules) return;
  rules.passages = statistics.passages;
  rules.find_passages = rules.find_languages = false;
  if (statistics.further_stopwords.empty()) return;
  rules.stopwords.insert(rules.stopwords.end(), statistics.further_stopwords.begin(),
                         statistics.further_stopwords.end());
  tidy_stopwords(rules);
}

std::vector<Removal> removals_of(const TextStatistics& statistics, const Source& source) {
  std::vector<Removal> removals = statistics.noise.removals(*source.team);
  for (Removal& removal : removals) {
    if (!source.keeps_text) removal.example.clear();
  }
  removals.insert(removals.end(), statistics.further_languages.begin(),
                  statistics.further_languages.end());
  return removals;
}

Loaded read_text_shard(const Request& request, DocumentStream& documents, MemoryWatch& memory) {
  const Source& source = request.source;
  const Team& team = *source.team;
  Loaded loaded{.rules = request.rules};
  if (needs_sample(request.rules))
    loaded.rules = settle_rules(request.rules, documents.first_texts());
  const bool cleans = loaded.rules.version >= kCleaningRules;
  if (cleans && !drops_noise(loaded.rules)) loaded.rules.find_passages = false;
  PassageStream passages(documents, source.split, loaded.rules);
  const WordRules rules = source.split > 0 ? for_clean_text(loaded.rules) : loaded.rules;

  NoteTaker notes(source.label_column);
  std::mutex notes_mutex;
  LongExcerpts long_excerpts;
  std::string& first_text = loaded.report.first_text;
  const auto next = [&](Record& record) {
    if (!(source.split > 0 ? passages.next(record) : documents.next(record))) return false;
    memory.add(record);
    if (first_text.empty() && source.keeps_text) first_text = first_words(record.text, rules);
    if (!source.keep_notes) return true;
    const std::scoped_lock lock(notes_mutex);
    notes.add(record, "");
    return true;
  };
  // This takes longer than the reading, so it is kept out of `next`, which has one thread at a
  // time.
  const auto take_excerpts = [&](std::size_t first, std::span<const Record> records) {
    if (!source.keep_notes || !source.keeps_text || !source.keeps_excerpts) return;
    std::vector<std::string> excerpts;
    for (const Record& record : records) {
      // Excerpts are for people, who want no markup either.
      const std::string start = clean_start(record.text, 2 * NoteTaker::kExcerptBytes, rules);
      if (source.keeps_long_excerpts) {
        long_excerpts.offer(first + excerpts.size(), start, [&] {
          return clean_start(record.text, 2 * LongExcerpts::kBytes, rules);
        });
      }
      excerpts.push_back(opening(start, NoteTaker::kExcerptBytes));
    }
    const std::scoped_lock lock(notes_mutex);
    notes.set_excerpts(first, std::move(excerpts));
  };
  TextStatistics& statistics = loaded.report.text.emplace();
  loaded.corpus = request.known_words != nullptr
                      ? index_known_text(next, rules, *request.known_words, request.threads,
                                         statistics, team, take_excerpts)
                      : index_text(next, rules, request.pruning, request.threads, statistics, team,
                                   take_excerpts);
  loaded.corpus.sources = passages.take_sources();
  adopt_findings(statistics, loaded.rules);
  statistics.noise.merge(passages.noise());
  loaded.report.removals = removals_of(statistics, source);
  loaded.notes = std::move(notes).finish(team);
  if (cleans && source.keep_notes) {
    std::vector<Copy> copies = find_copies(loaded.corpus, request.threads);
    if (const auto [exact, near] = count_copies(copies, team); exact + near > 0)
      loaded.notes.copies = std::move(copies);
  }
  if (source.table != nullptr) adopt_types(*source.table, loaded.notes.columns);
  loaded.notes.long_excerpts = std::move(long_excerpts).finish(team);
  loaded.report.fields = documents.fields();
  return loaded;
}

Loaded read_shard(const Request& request) {
  Source source = request.source;
  source.finds_exports &= request.rules.version >= kCleaningRules;
  MemoryWatch memory;
  bool is_text = true;
  try {
    OpenCorpus open = open_corpus(source);
    if (open.has_counts && open.first) {
      is_text = false;
      return read_counted_shard(request, open.files, std::move(*open.first));
    }
    DocumentStream documents(source, std::move(open.files), std::move(open.first));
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
  log_removals(report);
  log_words(source, report);
  std::uint64_t empty = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d) empty += corpus.document(d).empty() ? 1 : 0;
  empty = source.team->total(empty);
  if (empty > 0)
    logger().info("{} of {} documents have no words left; they keep their rows", empty,
                  report.documents);
  return {std::move(corpus),
          report.text->pruning,
          std::move(applied),
          std::move(notes),
          std::move(report.fields),
          std::move(report.text->too_common),
          true,
          std::move(report.removals),
          std::move(report.text->written)};
}

Corpus load_with_vocabulary(const Source& source, const WordRules& rules,
                            const std::vector<std::string>& vocabulary, int threads, Notes* notes) {
  const WordRules lenient = rules_for_vocabulary(rules, vocabulary);
  Source noted = source;
  noted.keep_notes = notes != nullptr;
  Loaded loaded = read_corpus({noted, lenient, {}, &vocabulary, threads});
  const std::optional<TextStatistics>& text = loaded.report.text;
  if (loaded.report.documents == 0) refuse_empty(source, {}, loaded.report);
  if (notes != nullptr) *notes = std::move(loaded.notes);
  log_removals(loaded.report);
  if (!text) adopt_vocabulary(loaded.corpus, vocabulary, threads);
  warn_of_unknown_words(text ? text->wanted_tokens() : loaded.report.tokens,
                        source.team->total(loaded.corpus.tokens()));
  return std::move(loaded.corpus);
}

}  // namespace ldatrain::corpus
