#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "lda/model/iteration_report.hpp"

/// metrics.jsonl, which docs/reference/outputs.md describes.
namespace ldatrain::lda {

/// The line of one scored iteration, with its line end.
std::string metrics_line(const IterationReport& report);

/// Throws InputError, with the line, for a line that has no iteration.
std::vector<IterationReport> read_metrics(const std::filesystem::path& path);

}  // namespace ldatrain::lda
