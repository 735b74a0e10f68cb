#include "corpus/batches.hpp"

#include <memory>
#include <utility>

#include "corpus/bytes/live_pipe.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/sources/batcher.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/sources/load_report.hpp"

namespace ldatrain::corpus {

bool is_live(const Source& source) {
  return source.paths.size() == 1 && source.format != Format::kAuto && !is_in_memory(source) &&
         is_stream({source.paths.front(), "", source.format});
}

void load_in_batches(const Source& source, const WordRules& rules,
                     const std::vector<std::string>& vocabulary, int threads,
                     const std::function<void(const Corpus&)>& take) {
  Source bounded = source;
  bounded.keep_notes = false;
  bounded.saves_memory = true;
  bounded.finds_exports &= rules.version >= kCleaningRules;
  const WordRules lenient = rules_for_vocabulary(rules, vocabulary);
  LoadReport report;
  BatchTarget target;
  target.batch.vocabulary = vocabulary;
  bool has_delivered = false;
  target.deliver = [&] {
    Corpus& batch = target.batch;
    if (report.documents == 0) log_documents(source, {.first_text = target.first_text});
    report.documents += batch.documents();
    report.sources += batch.sources.ids.size();
    report.tokens += batch.tokens();
    has_delivered = true;
    take(batch);
    batch = {std::move(batch.vocabulary), {}, {0}, {}};
  };
  const auto make_batcher = [&](bool has_counts) {
    return has_counts ? make_count_batcher(bounded, target)
                      : make_text_batcher(bounded, lenient, threads, target);
  };

  std::unique_ptr<Batcher> batcher;
  Mount mount;
  if (is_live(source)) {
    batcher = make_batcher(is_counted(source.format));  // now, so that the first line need not wait
    mount.add(source.paths.front(), std::make_unique<LivePipe>(source.paths.front(), [&] {
                batcher->flush();
                if (!has_delivered) target.deliver();
              }));
  }
  OpenCorpus corpus = open_corpus(bounded);
  if (!batcher || corpus.has_counts != is_counted(source.format))
    batcher = make_batcher(corpus.has_counts);
  batcher->read(std::move(corpus));
  if (report.documents == 0) refuse_empty(source, {}, report);
  log_documents(source, report);
  warn_of_unknown_words(target.tokens, report.tokens);
}

}  // namespace ldatrain::corpus
