#include "lda/cli/train_job.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <deque>
#include <optional>

#include "alias/cpu/simd.hpp"
#include "alias/table.hpp"
#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"
#include "corpus/log.hpp"
#include "lda/cli/printing.hpp"
#include "lda/cli/progress.hpp"
#include "lda/cli/signals.hpp"
#include "lda/io/checkpointer.hpp"
#include "lda/io/output_folder.hpp"
#include "lda/io/overwrite_guard.hpp"
#include "lda/report/report.hpp"
#include "lda/run.hpp"
#include "lda/threads.hpp"

namespace ldatrain::cli {
namespace {

using Dataset = std::shared_ptr<const lda::Dataset>;

constexpr std::size_t kShownWords = 10;
constexpr std::size_t kShownTopics = 100;

void warn_of_huge_table(const lda::Config& config, std::size_t documents) {
  constexpr double kBytesPerShare = 11;
  const double gigabytes =
      static_cast<double>(documents) * config.train.topics * kBytesPerShare / 1e9;
  if (config.output.doc_topics == lda::ShareLayout::kDense && gigabytes >= 1) {
    spdlog::warn(
        "doc_topics.tsv will take about {:.0f} GB; output.doc_topics=sparse takes far less",
        gigabytes);
  }
}

void select_simd(const std::string& level) {
  try {
    alias::cpu::use_simd(level);
  } catch (const alias::Error& error) {
    throw corpus::InputError(
        fmt::format("train.simd is {}, but {}", corpus::in_quotes(level), error.what()));
  }
}

/// Members that differed in these would wait for each other forever, or mix two models.
void require_one_config(lda::Config config, bool resume) {
  const corpus::Team& team = *config.source.team;
  if (team.size() == 1) return;
  const lda::Config usual;
  config.train.device = usual.train.device;
  config.train.threads = usual.train.threads;
  config.train.alias_sampler = usual.train.alias_sampler;
  config.simd = usual.simd;
  const std::vector<std::string> all =
      team.gather(lda::to_yaml(config) + (resume ? "--resume" : ""));
  if (all[team.rank()] != all.front()) {
    throw corpus::InputError(
        fmt::format("rank {} has other settings or paths than rank 0; only devices, threads and "
                    "SIMD may differ",
                    team.rank()));
  }
}

Dataset load_and_log(const lda::Config& config) {
  const auto start = std::chrono::steady_clock::now();
  Dataset data = lda::load_dataset(config);
  const lda::Corpus& corpus = data->loaded.corpus;
  const std::uint64_t documents = corpus.team->total(corpus.documents());
  const std::uint64_t tokens = corpus.team->total(corpus.tokens() + data->held.corpus.tokens());
  spdlog::info("loaded {} documents, {} words and {} tokens in {:.2f} s", documents,
               corpus.vocabulary.size(), tokens,
               std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  warn_of_huge_table(config, documents);
  return data;
}

/// Whether any member has had a signal. All then have it.
bool is_interrupted(const corpus::Team& team) {
  const int own = pending_signal();
  const std::string signal = std::ranges::max(team.gather(own == 0 ? "" : std::to_string(own)));
  if (own == 0 && !signal.empty()) adopt_signal(std::stoi(signal));
  return !signal.empty();
}

void train_until_signal(lda::Run& run) {
  const lda::Trainer& trainer = run.trainer();
  Progress progress(trainer.iterations(), trainer.chain().iteration);
  defer_signals();
  while (!run.is_done()) {
    const lda::IterationReport report = run.step();
    progress.set_iterations(trainer.iterations());
    progress.show(report);
    if (is_interrupted(*trainer.corpus().team)) return;
  }
}

/// A signal after the last iteration is too late to stop the results.
lda::Study train_and_write(const lda::Config& config, const Dataset& data,
                           lda::OutputFolder& folder, lda::Checkpointer& checkpointer) {
  lda::Run run(config, data, &checkpointer);
  train_until_signal(run);
  if (!run.is_done()) {
    const std::uint32_t iteration = checkpointer.save(run.trainer(), run.history());
    spdlog::warn(
        "stopped, with a checkpoint of iteration {}; the same command with --resume goes on from "
        "there",
        iteration);
    throw Interrupted();
  }
  lda::Outcome outcome = std::move(run).finish();
  folder.write(outcome.config, outcome.study, outcome.topics,
               lda::resolve_threads(config.train.threads));
  checkpointer.commit_last();
  folder.commit();
  return std::move(outcome.study);
}

void train_one(const lda::Config& config, bool resume) {
  lda::OutputFolder folder(config);
  lda::Checkpointer checkpointer(config.output.dir, config.checkpoint_every, resume,
                                 *config.source.team);
  const lda::Model model =
      train_and_write(config, load_and_log(config), folder, checkpointer).model;
  finish_undisturbed();
  if (config.source.team->is_leader()) print(describe_topics(model, kShownWords, kShownTopics));
  spdlog::info("{}the results are in {}",
               model.topics() > kShownTopics ? "those are the largest topics; " : "",
               corpus::display_name(config.output.dir));
}

void train_each(const lda::Config& config, bool resume) {
  static constexpr std::array<std::string_view, 2> kFiles = {"comparison.tsv", "comparison.html"};
  lda::refuse_to_overwrite_inputs(config, kFiles);
  if (lda::is_foreign(config.output.dir / kFiles[0], "topics\titerations\t") ||
      lda::is_foreign(config.output.dir / kFiles[1], lda::kPageMark)) {
    throw corpus::InputError(
        fmt::format("{}: the results would overwrite a comparison that ldatrain did not write; set "
                    "output.dir to another folder",
                    corpus::display_name(config.output.dir)));
  }
  const auto folder_of = [&](std::uint32_t topics) {
    return config.output.dir / fmt::format("k{}", topics);
  };
  std::deque<lda::Checkpointer> checkpointers;
  for (const std::uint32_t topics : config.compared_topics) {
    checkpointers.emplace_back(folder_of(topics), config.checkpoint_every, resume,
                               *config.source.team);
  }
  std::vector<lda::ComparisonRow> rows;
  Dataset data;
  for (const std::uint32_t topics : config.compared_topics) {
    lda::Config one = config;
    one.train.topics = topics;
    one.output.dir = folder_of(topics);
    lda::OutputFolder folder(one);
    if (!data) data = load_and_log(config);
    const lda::Study study = train_and_write(one, data, folder, checkpointers[rows.size()]);
    rows.push_back(lda::comparison_row(study, lda::resolve_threads(config.train.threads)));
  }
  if (!config.source.team->is_leader()) return;
  lda::OutputFile table(config.output.dir / kFiles[0]);
  lda::OutputFile page(config.output.dir / kFiles[1]);
  table.write(lda::comparison_table(rows));
  page.write(lda::comparison_page(rows, config.output.report));
  page.close();
  table.commit();
  page.commit();
  finish_undisturbed();
  print(lda::describe_comparison(rows));
  spdlog::info(
      "the results are in {}{}", corpus::display_name(config.output.dir),
      config.holdout > 0 ? "" : "; train.holdout=0.1 would compare held-out perplexity too");
}

}  // namespace

void run_train_job(const lda::Config& config, bool resume) {
  require_one_config(config, resume);
  lda::check_device(config.train);
  select_simd(config.simd);
  if (config.compared_topics.empty()) {
    train_one(config, resume);
  } else if (config.initial_state.empty()) {
    train_each(config, resume);
  } else {
    throw corpus::InputError(
        "model.topics is a list, but train.initial_state has one K; leave out one of the two");
  }
}

}  // namespace ldatrain::cli
