#pragma once

#include <CLI/CLI.hpp>
#include <functional>

#include "lda/cli/printing.hpp"
#include "lda/cli/signals.hpp"

/// What the programs share.
namespace ldatrain::cli {

/// Runs `body`, which declares its flags on the App and calls parse(). Sets up the log, --version
/// and the signals, reports any failure in one message, and returns the exit status.
int run_program(const char* name, const char* description,
                const std::function<void(CLI::App&)>& body) noexcept;

}  // namespace ldatrain::cli
