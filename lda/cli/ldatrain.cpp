#include <fmt/format.h>
#include <spdlog/stopwatch.h>

#include <optional>
#include <string>
#include <vector>

#include "alias/cpu/simd.hpp"
#include "alias/table.hpp"
#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"
#include "corpus/load.hpp"
#include "corpus/log.hpp"
#include "lda/cli/program.hpp"
#include "lda/cli/progress.hpp"
#include "lda/config/config.hpp"
#include "lda/io/output_folder.hpp"
#include "lda/threads.hpp"
#include "lda/trainer.hpp"

namespace ldatrain::cli {
namespace {

using corpus::InputError;

constexpr std::size_t kShownWords = 10;
constexpr std::size_t kShownTopics = 100;

lda::Config read_command_line(CLI::App& app, int argc, char** argv) {
  std::string file;
  std::vector<std::string> assignments;
  std::vector<std::string> inputs;
  std::string topics;
  std::string output;
  bool resume = false;
  bool quiet = false;
  app.add_option("-c,--config", file, "A YAML file of settings")->type_name("FILE");
  app.add_option("-i,--input", inputs,
                 "Files or folders of documents; - is standard input (corpus.path)")
      ->type_name("PATH");
  app.add_option("-k,--topics", topics, "The number of topics (model.topics)")->type_name("K");
  app.add_option("-o,--output", output, "The folder for the results (output.dir)")
      ->type_name("DIR");
  app.add_option("-s,--set", assignments, "Override a setting, as in --set train.seed=2")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_flag("-q,--quiet", quiet, "Log only warnings and errors");
  app.add_flag("--resume", resume)->group("");
  app.footer(
      "Examples:\n"
      "  ldatrain --input news.csv --topics 20 --output out\n"
      "  ldatrain --config corpus.yaml --set model.topics=50\n\n"
      "Settings, with their defaults:\n" +
      lda::describe_defaults());
  app.parse(argc, argv);
  if (resume) throw InputError("--resume: this release writes no checkpoints; run without it");
  if (quiet) spdlog::set_level(spdlog::level::warn);

  lda::Config config;
  if (app.count("--config") > 0) lda::apply_file(config, file);
  if (app.count("--input") > 0) lda::apply_flag(config, "--input", "corpus.path", inputs);
  if (app.count("--topics") > 0) lda::apply_flag(config, "--topics", "model.topics", {topics});
  if (app.count("--output") > 0) lda::apply_flag(config, "--output", "output.dir", {output});
  for (const std::string& assignment : assignments) lda::apply_assignment(config, assignment);
  if (config.source.paths.empty()) {
    throw InputError("no corpus is given; pass --input, or set corpus.path. See ldatrain --help");
  }
  config.source.skipped_folder = config.output.dir;
  return config;
}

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
    throw InputError(
        fmt::format("train.simd is {}, but {}", corpus::in_quotes(level), error.what()));
  }
}

lda::TrainResult train_with_progress(const corpus::Corpus& corpus, const lda::TrainOptions& options,
                                     lda::OutputFolder& folder) {
  Progress progress(options.iterations);
  return lda::train(corpus, options, [&](const lda::IterationReport& report) {
    folder.log(report);
    progress.show(report);
  });
}

void run(lda::Config config) {
  lda::check_device(config.train);
  select_simd(config.simd);
  const int threads = lda::resolve_threads(config.train.threads);
  const corpus::WordRules rules = lda::word_rules(config);
  lda::OutputFolder folder(config);

  const spdlog::stopwatch loading;
  const corpus::TrainingCorpus loaded = corpus::load(config.source, rules, config.pruning, threads);
  const corpus::Corpus& corpus = loaded.corpus;
  spdlog::info("loaded {} documents, {} words and {} tokens in {:.2f} s", corpus.documents(),
               corpus.vocabulary.size(), corpus.tokens(), loading.elapsed().count());
  warn_of_huge_table(config, corpus.documents());
  config.pruning = loaded.pruning;
  config.train = lda::resolve(config.train);

  const lda::TrainOptions& options = config.train;
  spdlog::info("training {} topics: alpha {} per topic and beta {}, {}", options.topics,
               options.alpha.value_or(0), options.beta,
               options.optimize_priors ? "to be learned" : "fixed");
  lda::TrainResult result = train_with_progress(corpus, options, folder);
  if (options.optimize_priors) {
    const auto [least, most] = std::ranges::minmax(result.priors.alpha);
    spdlog::info("learned alpha {:.3g} to {:.3g} per topic, and beta {:.3g}", least, most,
                 result.priors.beta);
  }

  const lda::Model model{loaded.rules, corpus.vocabulary, std::move(result.priors),
                         std::move(result.state.word_topic), corpus.documents()};
  folder.write(config, corpus, model, result.state.topics, threads);
  finish_undisturbed();
  folder.commit();
  print(describe_topics(model, kShownWords, kShownTopics));
  spdlog::info("{}the results are in {}",
               model.topics() > kShownTopics ? "those are the largest topics; " : "",
               corpus::display_name(config.output.dir));
}

}  // namespace
}  // namespace ldatrain::cli

int main(int argc, char** argv) {
  using namespace ldatrain::cli;
  return run_program("ldatrain", "Trains an LDA topic model on text.",
                     [&](CLI::App& app) { run(read_command_line(app, argc, argv)); });
}
