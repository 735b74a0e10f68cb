#pragma once

#include "lda/config/config.hpp"

namespace ldatrain::cli {

/// ldatrain --check-gpu: runs the same jobs on the CPU and on the GPU, and prints a report in
/// Markdown. Throws after that, unless they all gave the same bytes.
///
/// It takes the corpus, the topics and the iterations from `config` if that names them.
void report_on_gpu(const lda::Config& config);

}  // namespace ldatrain::cli
