#include "lda/cli/model_request.hpp"

#include <fmt/format.h>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/base/threads.hpp"
#include "lda/config/config.hpp"
#include "lda/job/additions.hpp"
#include "lda/job/overwrite_guard.hpp"

namespace ldatrain::cli {

CLI::App* add_command(CLI::App& app, ModelFlags& flags, const char* name, const char* description) {
  CLI::App* command = app.add_subcommand(name, description);
  command->add_option("-m,--model", flags.model, "The output folder of ldatrain, or its model.lda")
      ->type_name("DIR")
      ->required();
  return command;
}

void add_run_flags(CLI::App& command, ModelFlags& flags) {
  command.add_option("--threads", flags.threads, "0 (the default): the cores this process may use")
      ->type_name("N");
  command.add_flag("-q,--quiet", flags.quiet, "Log only warnings and errors");
}

void add_input_flags(CLI::App& command, ModelFlags& flags) {
  CLI::Option* input =
      command
          .add_option("-i,--input", flags.inputs,
                      "Documents to use in place of the training corpus; - is standard input")
          ->type_name("PATH");
  command
      .add_option("-s,--set", flags.assignments,
                  "How to read the input, as in --set corpus.format=csv")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false)
      ->needs(input);
  command.add_option("--seed", flags.seed, "The seed of inference (default 1)")
      ->type_name("N")
      ->needs(input);
  add_run_flags(command, flags);
}

ModelRequest make_request(const ModelFlags& flags) {
  lda::Config config;
  if (!flags.inputs.empty()) lda::apply_flag(config, "--input", "corpus.path", flags.inputs);
  lda::apply_flag(config, "--seed", "train.seed", {flags.seed});
  lda::apply_flag(config, "--threads", "train.threads", {flags.threads});
  for (const std::string& assignment : flags.assignments) {
    lda::apply_assignment(config, assignment);
    if (!corpus::trim(assignment).starts_with("corpus.")) {
      throw corpus::InputError(
          fmt::format("--set: {} belongs to training; ldamodel takes the corpus.* keys",
                      corpus::in_quotes(assignment)));
    }
  }
  config.source.skipped_folder = lda::model_folder(flags.model);
  return {flags, config.source, {config.train.seed}, lda::resolve_threads(config.train.threads)};
}

void protect_inputs(const ModelRequest& request,
                    const std::vector<std::filesystem::path>& outputs) {
  for (const std::filesystem::path& output : outputs) {
    lda::refuse_study_as_output(output, request.flags.model);
    lda::refuse_input_as_output(output, request.input);
  }
}

lda::Study requested_study(const ModelRequest& request, lda::StudyParts parts) {
  const std::filesystem::path& folder = request.flags.model;
  if (!request.has_input()) return lda::load_study(folder, request.threads, parts);
  return lda::with_documents(lda::load_study(folder, request.threads, lda::StudyParts::kHistory),
                             request.input, request.threads, request.inference);
}

}  // namespace ldatrain::cli
