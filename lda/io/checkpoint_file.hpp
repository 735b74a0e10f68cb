#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "lda/io/output_file.hpp"
#include "lda/trainer.hpp"

/// The checkpoint format. docs/checkpoints.md has its layout.
namespace ldatrain::lda {

inline constexpr std::string_view kCheckpointFileName = "checkpoint.bin";

/// What a resumed run must share with the run that stopped.
struct RunIdentity {
  std::vector<std::string> names;
  std::vector<std::string> values;
  /// Kept apart, since a longer run would choose another by itself.
  std::uint32_t warmup = 0;
};

/// `options` must be resolved.
RunIdentity identify(const Corpus& corpus, const TrainOptions& options);

struct Checkpoint {
  RunIdentity identity;
  std::vector<IterationReport> history;  ///< The scored iterations.
  Start start;
};

/// Writes a block of tokens at a time, so that it needs next to no memory.
void write_checkpoint(OutputFile& file, const RunIdentity& identity,
                      const std::vector<IterationReport>& history, const Trainer& trainer);

/// These throw InputError for anything but a whole, sound checkpoint.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string& name);
Checkpoint load_checkpoint(const std::filesystem::path& path);

}  // namespace ldatrain::lda
