#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "corpus/base/error.hpp"
#include "lda/cli/mallet/commands.hpp"
#include "lda/cli/program.hpp"

namespace ldatrain::mallet {
namespace {

std::vector<Command> all_commands() {
  std::vector<Command> commands = import_commands();
  std::ranges::move(instance_commands(), std::back_inserter(commands));
  commands.push_back(train_command());
  std::ranges::move(inference_commands(), std::back_inserter(commands));
  return commands;
}

std::string describe_commands(const std::vector<Command>& commands) {
  std::string text = "Commands, each of which takes --help:\n";
  for (const Command& command : commands)
    text += fmt::format("  {:<18}{}\n", command.name, command.summary);
  return text;
}

void dispatch(CLI::App& app, int argc, char** argv) {
  const std::vector<Command> commands = all_commands();
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words.front().starts_with('-')) {
    app.footer(describe_commands(commands));
    app.parse(argc, argv);  // for --help and --version
  }
  const std::string name = words.empty() ? "" : words.front();
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) {
    throw corpus::InputError(fmt::format(
        "{}. {}",
        name.empty() ? "give a command" : "there is no command " + corpus::in_quotes(name),
        describe_commands(commands)));
  }
  const Flags flags(name, command->flags, std::span(words).subspan(1));
  if (flags.is_on("help")) {
    cli::print(fmt::format("{}.\n\n{}", command->summary, flags.help()));
  } else {
    command->run(flags);
  }
}

}  // namespace
}  // namespace ldatrain::mallet

int main(int argc, char** argv) {
  return ldatrain::cli::run_program(
      "ldatrain-mallet", "MALLET's commands for topic models, on ldatrain's sampler.",
      [&](CLI::App& app) { ldatrain::mallet::dispatch(app, argc, argv); });
}
