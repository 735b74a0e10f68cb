#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lda/io/checkpoint_file.hpp"

namespace ldatrain::lda {

/// Keeps the checkpoint of one run in its output folder. In a team, all make the same calls.
class Checkpointer {
 public:
  using History = std::vector<IterationReport>;

  /// `every` is in iterations. Unset: by the clock. 0: only when save() is called.
  /// Throws InputError if a file of the user's has the checkpoint's name.
  Checkpointer(const std::filesystem::path& folder, std::optional<std::uint32_t> every, bool resume,
               const corpus::Team& team = corpus::Team::alone());
  Checkpointer(const Checkpointer&) = delete;
  Checkpointer& operator=(const Checkpointer&) = delete;
  ~Checkpointer();

  /// Makes this part of what a resumed run must share. A name that starts with "the checksum" is
  /// reported only if no other difference is.
  void set(std::string name, std::string value) { settings_[std::move(name)] = std::move(value); }
  /// The same for the checksum of an initial state.
  void set_origin(std::uint64_t checksum);
  /// The same for the version of the rules for words.
  void set_rules(std::uint32_t version);
  /// That version in the checkpoint that open() will resume, if there is one. The corpus must be
  /// loaded with it.
  std::optional<std::uint32_t> stored_rules() const;

  /// Throws InputError if resuming with this train.runs would leave checkpoints of the job unused.
  void require_runs(std::uint32_t runs) const;
  /// The checkpointer of one of several runs, from 0. Its folder is hidden in this one's.
  std::unique_ptr<Checkpointer> for_run(std::uint32_t number, std::uint32_t runs) const;
  /// Removes those, once the results are in place.
  void remove_runs() const;

  /// Readies a run. To resume, it sets `start`, `history` and the warm-up and sampler of `options`
  /// from the folder's checkpoint, if there is one. Throws InputError, saying what differs, if that
  /// is of another run.
  void open(const Corpus& corpus, TrainOptions& options, Start& start, History& history);

  /// Writes a checkpoint if one is due. A failure is only a warning: the run may still finish.
  void keep_up(const Trainer& trainer, const History& history);
  /// Returns the iteration that the checkpoint has.
  std::uint32_t save(const Trainer& trainer, const History& history);

  /// The checkpoint from which a finished run is extended belongs to its results, and is renamed
  /// with them. If the run has none, this removes that of any earlier one.
  void commit_last();
  /// Puts that checkpoint in place although the results are not, and removes nothing.
  void commit();

 private:
  using Clock = std::chrono::steady_clock;

  void identify_run(const Corpus& corpus, const TrainOptions& options);
  /// False if the checkpoint is of a run that the one being resumed was going to replace.
  bool read(const Corpus& corpus, TrainOptions& options, Start& start, History& history);
  void write(const Trainer& trainer, const History& history);
  void remove_marker() const;

  std::filesystem::path path_;
  /// Exists from the start of a new run, in a folder with a checkpoint, until it has its own.
  std::filesystem::path marker_;
  std::optional<std::uint32_t> every_;
  bool resume_;
  const corpus::Team& team_;
  std::map<std::string, std::string> settings_;
  RunIdentity identity_;
  int threads_ = 1;
  std::optional<OutputFile> file_;
  std::uint32_t written_ = 0;  ///< The iteration last written.
  bool is_ours_ = false;       ///< Whether the file in the folder is of this run.
  Clock::time_point due_;
};

/// Whether `folder` has a checkpoint that is newer than its model, or has no model.
bool has_unfinished_run(const std::filesystem::path& folder);

}  // namespace ldatrain::lda
