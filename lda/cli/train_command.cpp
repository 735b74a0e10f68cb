#include "lda/cli/train_command.hpp"

#include <string>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/cli/gpu_report.hpp"
#include "lda/cli/program.hpp"
#include "lda/cli/train_job.hpp"

namespace ldatrain::cli {
namespace {

void parse_and_train(CLI::App& app, int argc, char** argv, const corpus::Team& team) {
  std::string file;
  std::vector<std::string> assignments;
  std::vector<std::string> inputs;
  std::vector<std::string> topics;
  std::string output;
  std::string update;
  bool resume = false;
  bool quiet = false;
  bool checks_gpu = false;
  app.add_option("-c,--config", file, "A YAML file of settings")->type_name("FILE");
  app.add_option("-i,--input", inputs,
                 "Files or folders of documents; - is standard input (corpus.path)")
      ->type_name("PATH");
  app.add_option("-k,--topics", topics,
                 "The number of topics, several to compare, or auto (model.topics)")
      ->delimiter(',')
      ->type_name("K");
  app.add_option("-o,--output", output, "The folder for the results (output.dir)")
      ->type_name("DIR");
  app.add_option("--update", update, "Go on from this model, with new documents (train.update)")
      ->type_name("DIR");
  app.add_option("-s,--set", assignments, "Override a setting, as in --set train.seed=2")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_flag("-q,--quiet", quiet, "Log only warnings and errors");
  app.add_flag("--resume", resume, "Go on from the checkpoint in the output folder");
  if (team.size() == 1) {
    app.add_flag("--check-gpu", checks_gpu,
                 "Compare the GPU's results and speed with the CPU's, and print a report");
  }
  app.footer(
      "Examples:\n"
      "  ldatrain --input news.csv --topics 20 --output out\n"
      "  ldatrain --config corpus.yaml --set model.topics=50\n\n"
      "Settings, with their defaults:\n" +
      lda::describe_defaults());
  app.parse(argc, argv);
  if (quiet) logger().set_level(spdlog::level::warn);

  lda::Config config;
  if (app.count("--config") > 0) lda::apply_file(config, file);
  if (app.count("--input") > 0) lda::apply_flag(config, "--input", "corpus.path", inputs);
  if (app.count("--topics") > 0) lda::apply_flag(config, "--topics", "model.topics", topics);
  if (app.count("--output") > 0) lda::apply_flag(config, "--output", "output.dir", {output});
  if (app.count("--update") > 0) lda::apply_flag(config, "--update", "train.update", {update});
  for (const std::string& assignment : assignments) lda::apply_assignment(config, assignment);
  if (checks_gpu) {
    report_on_gpu(config);
    return;
  }
  if (config.source.paths.empty() && config.initial_state.empty()) {
    throw corpus::InputError(
        "no corpus is given; pass --input, or set corpus.path. See ldatrain --help");
  }
  config.source.skipped_folder = config.output.dir;
  config.source.team = &team;
  run_train_job(config, resume);
}

}  // namespace

int train_program(const char* name, int argc, char** argv, const corpus::Team& team,
                  const std::function<void(const std::function<void()>&)>& guard) noexcept {
  return run_program(name, "Trains an LDA topic model on text.", [&](CLI::App& app) {
    const auto job = [&] { parse_and_train(app, argc, argv, team); };
    guard ? guard(job) : job();
  });
}

}  // namespace ldatrain::cli
