#include "lda/job/train_job.hpp"

#include <chrono>
#include <deque>
#include <utility>

#include "alias/cpu/simd.hpp"
#include "alias/table.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/base/threads.hpp"
#include "lda/fit/checkpoints.hpp"
#include "lda/fit/fit.hpp"
#include "lda/io/model_file.hpp"
#include "lda/job/output_folder.hpp"
#include "lda/job/output_room.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::lda {
namespace {

using SharedDataset = std::shared_ptr<const Dataset>;

void select_simd(const std::string& level) {
  try {
    alias::cpu::use_simd(level);
  } catch (const alias::Error& error) {
    throw corpus::InputError(
        fmt::format("train.simd is {}, but {}", corpus::in_quotes(level), error.what()));
  }
}

/// Members that differed in these would wait for each other forever, or mix two models.
void require_one_config(Config config, bool resume) {
  const corpus::Team& team = *config.source.team;
  if (team.size() == 1) return;
  const Config usual;
  config.train.device = usual.train.device;
  config.train.threads = usual.train.threads;
  config.train.alias_sampler = usual.train.alias_sampler;
  config.simd = usual.simd;
  const std::vector<std::string> all = team.gather(to_yaml(config) + (resume ? "--resume" : ""));
  if (all[team.rank()] != all.front()) {
    throw corpus::InputError(
        fmt::format("rank {} has other settings or paths than rank 0; only devices, threads and "
                    "SIMD may differ",
                    team.rank()));
  }
}

SharedDataset load_and_log(const Config& config) {
  const auto start = std::chrono::steady_clock::now();
  SharedDataset data = load_dataset(config);
  // Each thread keeps what it has freed to itself, where training could not use it.
  corpus::release_freed_memory();
  const Corpus& corpus = data->loaded.corpus;
  const std::uint64_t documents = corpus.team->total(corpus.documents());
  const std::uint64_t tokens = corpus.team->total(corpus.tokens() + data->held.corpus.tokens());
  logger().info("loaded {} documents, {} words and {} tokens in {:.2f} s", documents,
                corpus.vocabulary.size(), tokens,
                std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  return data;
}

/// Training again would lose the names and the merges, which are the user's work.
void refuse_edited_folder(const std::filesystem::path& folder) {
  if (std::error_code absent; !std::filesystem::exists(folder / kModelFileName, absent)) return;
  bool was_edited = false;
  try {
    was_edited = load_record(folder).settings.value_or(RunSettings()).was_edited;
  } catch (const corpus::InputError& error) {
    logger().debug("{}", error.what());  // there is no model to lose
  }
  if (!was_edited) return;
  throw corpus::InputError(fmt::format(
      "{}: the results would overwrite a model whose topics were named or merged; set output.dir "
      "to another folder, or delete this one",
      corpus::display_name(folder)));
}

/// The folders of a job, which it holds from its start. None changes before all models are trained.
class JobFolders {
 public:
  explicit JobFolders(const Config& config) : config_(config) {
    if (!config.compared_topics.empty()) top_.emplace(config);
    if (top_) refuse_edited_folder(config.output.dir);
    for (const Config& one : configs_of_models(config)) {
      folders_.emplace_back(one);
      refuse_edited_folder(one.output.dir);
    }
  }

  void write(const Outcome& outcome) {
    folders_[written_++].write(outcome.config, outcome.study, outcome.topics,
                               resolve_threads(config_.train.threads));
  }

  void commit(const FitResult& result, Checkpoints& checkpoints) {
    const std::span<const ComparisonRow> rows = result.comparison;
    if (!top_ && !rows.empty())
      folders_[0].write_comparison(comparison_table(rows),
                                   search_page(rows, config_.output.report));
    if (result.outcome) write(*result.outcome);
    checkpoints.commit();
    for (OutputFolder& folder : folders_) folder.prepare();
    for (OutputFolder& folder : folders_) folder.commit();
    if (top_ && config_.source.team->is_leader())
      top_->commit(comparison_table(rows), comparison_page(rows, config_.output.report));
    checkpoints.remove_runs();
  }

 private:
  const Config& config_;
  std::optional<ComparisonFolder> top_;
  std::deque<OutputFolder> folders_;
  std::size_t written_ = 0;
};

}  // namespace

JobResult run_job(const Config& config, bool resume, const JobCallbacks& callbacks) {
  require_one_config(config, resume);
  check_device(config.train);
  select_simd(config.simd);
  require_one_start(config);
  JobFolders folders(config);
  Plan plan{config};
  Checkpoints checkpoints(plan.config, resume);
  plan.checkpoints = &checkpoints;
  const SharedDataset data = load_and_log(plan.config);

  const corpus::Team& team = *config.source.team;
  Observer observer = callbacks;
  observer.before_fitting = [&](std::span<const std::uint32_t> topics) {
    require_output_room(config, topics, team.total(data->corpus().documents()),
                        team.total(data->corpus().tokens()));
  };
  if (!config.compared_topics.empty())
    observer.take_model = [&](const Outcome& outcome) { folders.write(outcome); };
  FitResult result = fit(data, std::move(plan), observer);
  if (result.checkpoint) {
    logger().warn(
        "stopped, with a checkpoint of iteration {}; the same command with --resume goes on from "
        "there",
        *result.checkpoint);
  }
  if (result.was_stopped && !result.outcome) return {.was_stopped = true};
  folders.commit(result, checkpoints);
  JobResult done;
  if (result.outcome) done.model = std::move(result.outcome->study.model);
  if (result.outcome || team.is_leader()) done.comparison = std::move(result.comparison);
  return done;
}

}  // namespace ldatrain::lda
