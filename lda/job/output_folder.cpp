#include "lda/job/output_folder.hpp"

#include <fmt/format.h>

#include <array>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/metrics_file.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/state_file.hpp"
#include "lda/io/tables.hpp"
#include "lda/job/overwrite_guard.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTopics = "topics.tsv";
constexpr std::string_view kState = "state.gz";
/// In the order of their renaming: a new model.lda means that the rest is in place.
constexpr std::array kAllFiles = {kTopics, kSharesFileName, kMetricsFileName, kConfigFileName,
                                  kState,  kReportFileName, kModelFileName};

constexpr std::string_view kConfigHeading =
    "# The settings of this run, as ldatrain resolved them.";
constexpr std::size_t kWordsPerTopic = 20;

}  // namespace

OutputFolder::OutputFolder(const Config& config)
    : folder_(config.output.dir), output_(config.output), team_(*config.source.team) {
  if (!team_.is_leader()) return;
  refuse_to_overwrite_inputs(config, kAllFiles);
  if (is_foreign(folder_ / kConfigFileName, kConfigHeading)) {
    throw corpus::InputError(
        fmt::format("{}: the results would overwrite this config, which is not one that ldatrain "
                    "wrote; set output.dir to another folder",
                    corpus::display_name(folder_ / kConfigFileName)));
  }
  std::error_code error;
  for (fs::path path = fs::weakly_canonical(folder_, error);
       !path.empty() && fs::symlink_status(path, error).type() == fs::file_type::not_found;
       path = path.parent_path()) {
    created_.push_back(path);
  }
  fs::create_directories(folder_, error);
  if (error) {
    throw corpus::InputError(
        fmt::format("{}: the output folder cannot be made ({}); set output.dir to a writable place",
                    corpus::display_name(folder_), error.message()));
  }
  remove_orphaned_files(folder_);
  for (const std::string_view name : kAllFiles) {
    if (name == kState && !config.output.state) continue;
    if (name == kReportFileName && !config.output.report) continue;
    if (name == kReportFileName && is_foreign(folder_ / name, kPageMark)) {
      logger().warn(
          "{} is not a page that ldatrain wrote, so it stays; ldamodel report --output can write "
          "the report elsewhere",
          corpus::display_name(folder_ / name));
      continue;
    }
    if (name == kSharesFileName && config.output.doc_topics == ShareLayout::kNone) continue;
    files_.try_emplace(name, folder_ / name);
  }
}

OutputFolder::~OutputFolder() {
  files_.clear();
  std::error_code not_empty;
  for (const fs::path& path : created_) fs::remove(path, not_empty);
}

void OutputFolder::log(const IterationReport& report) {
  if (!report.log_likelihood || !team_.is_leader()) return;
  file(kMetricsFileName).write(metrics_line(report));
}

ByteSink OutputFolder::sink(std::string_view name) {
  return ByteSink([this, name](std::string_view bytes) {
    if (files_.contains(name)) file(name).write(bytes);
  });
}

void OutputFolder::write(const Config& resolved, const Study& study, std::span<const Topic> topics,
                         int threads) {
  const Model& model = study.model;
  if (team_.is_leader()) {
    file(kModelFileName).write(encode_model(model));
    file(kTopics).write(topics_table(model, kWordsPerTopic));
    file(kConfigFileName)
        .write(fmt::format("{} Alpha is per topic.\n{}", kConfigHeading, to_yaml(resolved)));
    for (const IterationReport& report : study.history) log(report);
  }
  if (output_.doc_topics != ShareLayout::kNone) {
    write_in_turn(team_, sink(kSharesFileName), [&](const ByteSink& out) {
      write_document_topics(out, study.documents, model.priors, output_.doc_topics, threads,
                            team_.is_leader(), model.samples() > 1);
    });
  }
  if (output_.state) {
    write_in_turn(team_, sink(kState), [&](const ByteSink& out) {
      write_state(out, *study.corpus, topics, model.priors, threads);
    });
  }
  if (output_.report) sink(kReportFileName).write(render_report(study, threads));
  for (auto& [name, output] : files_) output.close();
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

void OutputFolder::commit() {
  if (!team_.is_leader()) return;
  const bool earlier_run = fs::exists(folder_ / kModelFileName);
  for (const std::string_view name : kAllFiles) {
    if (files_.contains(name)) {
      file(name).commit();
    } else if (earlier_run && (name != kReportFileName || !is_foreign(folder_ / name, kPageMark))) {
      fs::remove(folder_ / name);  // it would be taken for a result of this run
    }
  }
}

void save_study(Config config, const Study& study, int threads) {
  config.output.state = false;
  if (study.documents.documents() == 0) config.output.doc_topics = ShareLayout::kNone;
  OutputFolder folder(config);
  folder.write(config, study, {}, threads);
  folder.commit();
}

}  // namespace ldatrain::lda
