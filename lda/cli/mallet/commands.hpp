#pragma once

#include <string_view>
#include <vector>

#include "lda/cli/mallet/flags.hpp"

/// The commands of ldatrain-mallet.
namespace ldatrain::mallet {

struct Command {
  std::string_view name;
  std::string_view summary;
  std::vector<Flag> flags;
  void (*run)(const Flags& flags);
};

/// import-file, import-dir, import-svmlight and bulk-load.
std::vector<Command> import_commands();
/// prune, split and info.
std::vector<Command> instance_commands();
/// train-topics.
Command train_command();
/// infer-topics and evaluate-topics.
std::vector<Command> inference_commands();

}  // namespace ldatrain::mallet
