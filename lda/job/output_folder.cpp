#include "lda/job/output_folder.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/checkpointer.hpp"
#include "lda/io/metrics_file.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/share_matrix.hpp"
#include "lda/io/source_topics.hpp"
#include "lda/io/state_file.hpp"
#include "lda/io/tables.hpp"
#include "lda/job/guarded_folder.hpp"
#include "lda/job/overwrite_guard.hpp"
#include "lda/legacy/columns_file.hpp"
#include "lda/report/report.hpp"
#include "lda/study/study_file.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

/// What a run or a comparison may leave in its folder. The next one replaces or removes each, since
/// it would be taken for a result of that one.
constexpr std::array kResultNames = {
    kModelFileName,   kTopicsFileName,      kSharesFileName,     kSourceSharesFileName,
    kColumnsFileName, kMetricsFileName,     kConfigFileName,     kStateFileName,
    kReportFileName,  kComparisonTableName, kComparisonPageName, kShareMatrixFileName,
    kIdsFileName,     kStudyFileName};

}  // namespace

OutputFolder::OutputFolder(const Config& config)
    : output_(config.output), team_(*config.source.team) {
  if (!team_.is_leader()) return;
  refuse_to_overwrite_inputs(config, kResultNames);
  files_ = std::make_unique<GuardedFolder>(output_.dir, FolderUse::kResults);
  files_->claim(kTopicsFileName);
  if (output_.doc_topics != ShareLayout::kNone) {
    files_->claim(output_.doc_topics == ShareLayout::kNpy ? kShareMatrixFileName : kSharesFileName);
    if (output_.doc_topics == ShareLayout::kNpy) files_->claim(kIdsFileName);
    if (config.source.split > 0) files_->claim(kSourceSharesFileName);
  }
  files_->claim(kMetricsFileName);
  // To edit a run's config.yaml and run it again is a usual way to work.
  if (std::error_code absent; fs::equivalent(config.file, output_.dir / kConfigFileName, absent) &&
                              !is_foreign(config.file, kResolvedConfigHeading)) {
    files_->claim_and_keep(kConfigFileName);
  } else {
    files_->claim(kConfigFileName);
  }
  if (output_.state) files_->claim(kStateFileName);
  if (output_.report && must_be_kept(files_->origin(kReportFileName))) {
    logger().warn(
        "{} is not a page as ldatrain wrote it, so it stays; ldamodel report --output can write "
        "the report elsewhere",
        corpus::display_name(output_.dir / kReportFileName));
  } else if (output_.report) {
    files_->claim(kReportFileName);
  }
  if (config.chooses_topics) {
    files_->claim(kComparisonTableName);
    files_->claim(kComparisonPageName);
  }
  files_->claim(kStudyFileName);
  files_->claim(kModelFileName);
}

OutputFolder::~OutputFolder() = default;

void OutputFolder::log(const IterationReport& report) {
  if (report.log_likelihood) sink(kMetricsFileName).write(metrics_line(report));
}

void OutputFolder::write_comparison(std::string_view table, std::string_view page) {
  sink(kComparisonTableName).write(table);
  sink(kComparisonPageName).write(page);
}

ByteSink OutputFolder::sink(std::string_view name) {
  return ByteSink([this, name](std::string_view bytes) {
    if (files_ && files_->is_claimed(name)) files_->write(name, bytes);
  });
}

void OutputFolder::write(const Config& resolved, const Study& study, std::span<const Topic> topics,
                         int threads) {
  const Model& model = study.model;
  {
    const std::string bytes = files_ ? encode_model(model) : "";
    sink(kModelFileName).write(bytes);
    write_study(sink(kStudyFileName), study, bytes, threads);
  }
  if (files_) {
    files_->write(kTopicsFileName,
                  topics_table(model, summarize_topics(model, kWordsPerTopic, threads)));
    files_->write(kConfigFileName, fmt::format("{} Alpha is per topic.\n{}", kResolvedConfigHeading,
                                               to_yaml(resolved)));
    for (const IterationReport& report : study.history) log(report);
  }
  const bool is_matrix = output_.doc_topics == ShareLayout::kNpy;
  const auto write_shares = [&](std::string_view name, const DocumentTopics& documents) {
    write_in_turn(team_, sink(name), [&](const ByteSink& out) {
      write_document_topics(out, documents, model.priors,
                            is_matrix ? ShareLayout::kDense : output_.doc_topics, threads,
                            team_.is_leader(), model.samples() > 1);
    });
  };
  if (is_matrix) {
    sink(kShareMatrixFileName)
        .write(share_matrix_header(team_.total(study.documents.documents()), model.topics()));
    write_in_turn(team_, sink(kShareMatrixFileName), [&](const ByteSink& out) {
      write_share_matrix_rows(out, study.documents, model.priors, threads);
    });
    write_in_turn(team_, sink(kIdsFileName),
                  [&](const ByteSink& out) { write_ids(out, study.documents, threads); });
  } else if (output_.doc_topics != ShareLayout::kNone) {
    write_shares(kSharesFileName, study.documents);
  }
  if (output_.doc_topics != ShareLayout::kNone && resolved.source.split > 0)
    write_shares(kSourceSharesFileName, source_topics(study.documents, sources_of(study)));
  if (output_.state) {
    write_in_turn(team_, sink(kStateFileName), [&](const ByteSink& out) {
      write_state(out, *study.corpus, topics, model.priors, threads);
    });
  }
  if (output_.report) sink(kReportFileName).write(render_report(study, threads));
  if (files_) files_->close();
}

void OutputFolder::write(const Config& resolved, const Corpus& corpus, const Model& model,
                         std::span<const Topic> topics, int threads) {
  const std::shared_ptr<const Corpus> borrowed(std::shared_ptr<void>(), &corpus);
  write(resolved,
        {model,
         {},
         collect_document_topics(corpus, threads,
                                 counted_amounts(corpus, topics, model.topics(), threads)),
         borrowed},
        topics, threads);
}

void OutputFolder::prepare() {
  if (!files_ || std::exchange(is_prepared_, true)) return;
  std::vector outdated(kResultNames.begin(), kResultNames.end());
  if (drops_checkpoint_ && !has_unfinished_run(output_.dir))
    outdated.push_back(kCheckpointFileName);
  files_->prepare(outdated);
}

void OutputFolder::commit() {
  prepare();
  if (files_) files_->commit();
}

ComparisonFolder::ComparisonFolder(const Config& config) {
  if (!config.source.team->is_leader()) return;
  refuse_to_overwrite_inputs(config, kResultNames);
  files_ = std::make_unique<GuardedFolder>(config.output.dir, FolderUse::kResults);
  files_->claim(kComparisonPageName);
  files_->claim(kComparisonTableName);
}

ComparisonFolder::~ComparisonFolder() = default;

void ComparisonFolder::commit(std::string_view table, std::string_view page) {
  files_->write(kComparisonTableName, table);
  files_->write(kComparisonPageName, page);
  std::vector outdated(kResultNames.begin(), kResultNames.end());
  outdated.push_back(kCheckpointFileName);
  files_->commit(outdated);
}

void save_study(Config config, const Study& study, int threads, std::span<const Topic> topics) {
  config.output.state = !topics.empty();
  if (study.documents.documents() == 0) config.output.doc_topics = ShareLayout::kNone;
  Config written = config;
  if (sources_of(study).ids.empty()) written.source.split = 0;
  OutputFolder folder(written);
  Fingerprint model;
  model.add(encode_model(study.model));
  if (model.text() != fingerprint_of(config.output.dir / kModelFileName)) folder.drop_checkpoint();
  folder.write(config, study, topics, threads);
  folder.commit();
}

}  // namespace ldatrain::lda
