#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <string>

#include "lda/model.hpp"

/// What the programs share.
namespace ldatrain::cli {

/// Runs `body`, which declares its flags on the App and calls parse(). Sets up the log, --version
/// and the signals, reports any failure in one message, and returns the exit status.
int run_program(const char* name, const char* description,
                const std::function<void(CLI::App&)>& body) noexcept;

/// From here on SIGINT, SIGTERM and SIGHUP are ignored: the results are about to be renamed.
void finish_undisturbed();

/// The topics, one a line, for people to read. With a `limit`, only that many of the largest.
std::string describe_topics(const lda::Model& model, std::size_t words, std::size_t limit = 0);

void print(std::string_view text);

}  // namespace ldatrain::cli
