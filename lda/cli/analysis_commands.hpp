#pragma once

#include "lda/cli/model_request.hpp"

/// ldamodel's commands for a paper's findings: effects, correlations, agreement, words, keywords
/// and intrusion.
namespace ldatrain::cli {

void declare_analyses(CLI::App& app, ModelFlags& flags);

/// Runs the one that `app` has parsed.
void run_analysis(const CLI::App& app, const ModelFlags& flags);

}  // namespace ldatrain::cli
