#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <vector>

#include "lda/io/checkpoint_file.hpp"

namespace ldatrain::lda {

/// Keeps the checkpoint of one run in its output folder.
class Checkpointer {
 public:
  /// `every` is in iterations. Unset: by the clock. 0: only when save() is called.
  Checkpointer(const std::filesystem::path& folder, std::optional<std::uint32_t> every);

  /// Readies a run from its first iteration.
  void begin(const Corpus& corpus, const TrainOptions& options);
  /// Readies a run from the folder's checkpoint, if there is one, and gives `options` its warm-up.
  /// Throws InputError, saying what differs, if that is of another run.
  std::optional<Start> resume(const Corpus& corpus, TrainOptions& options);

  /// The scored iterations, those before a resumption too.
  const std::vector<IterationReport>& history() const { return history_; }
  void record(const IterationReport& report);

  /// Writes a checkpoint if one is due. A failure is only a warning: the run may still finish.
  void keep_up(const Trainer& trainer);
  void save(const Trainer& trainer);

  /// The checkpoint from which a finished run is extended belongs to its results, and is renamed
  /// with them.
  void commit_last();

  const std::filesystem::path& path() const { return path_; }

 private:
  using Clock = std::chrono::steady_clock;

  void write(const Trainer& trainer);

  std::filesystem::path path_;
  std::optional<std::uint32_t> every_;
  RunIdentity identity_;
  std::vector<IterationReport> history_;
  std::optional<OutputFile> file_;
  std::uint32_t saved_iteration_ = 0;
  Clock::time_point due_;
};

}  // namespace ldatrain::lda
