#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "lda/config/config.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/output_file.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

class GuardedFolder;

/// The results of one run. Nothing in the folder changes until all of them are on the disk.
/// In a team, all make the same calls, and the leader has the files.
class OutputFolder {
 public:
  /// Makes and locks the folder. So that any fault shows before the work starts, it throws
  /// InputError if the folder is in use, or a result would replace a file of the user's.
  explicit OutputFolder(const Config& config);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  /// Removes the folder if this run made it and left it empty.
  ~OutputFolder();

  /// Adds a line to metrics.jsonl, if `report` has a likelihood.
  void log(const IterationReport& report);

  /// For model.topics: auto, before write().
  void write_comparison(std::string_view table, std::string_view page);

  /// `topics`, of each token of the study's corpus, are for state.gz.
  void write(const Config& resolved, const Study& study, std::span<const Topic> topics,
             int threads);
  /// The same for a caller that has no Study.
  void write(const Config& resolved, const Corpus& corpus, const Model& model,
             std::span<const Topic> topics, int threads);

  /// Makes commit() remove the folder's checkpoint too, if that is of the model that it replaces.
  void drop_checkpoint() { drops_checkpoint_ = true; }
  /// The first half of commit(), for results that must be replaced together with others. After it,
  /// the new results count, even if the process dies.
  void prepare();
  /// Replaces the results of any earlier run or comparison, and unlocks the folder.
  void commit();

 private:
  ByteSink sink(std::string_view name);

  OutputOptions output_;
  const corpus::Team& team_;
  std::unique_ptr<GuardedFolder> files_;  ///< Only the leader has it.
  bool drops_checkpoint_ = false;
  bool is_prepared_ = false;
};

/// The top of a comparison's folder, with the same guarantees. Each K has an OutputFolder in it.
class ComparisonFolder {
 public:
  explicit ComparisonFolder(const Config& config);
  ComparisonFolder(const ComparisonFolder&) = delete;
  ComparisonFolder& operator=(const ComparisonFolder&) = delete;
  ~ComparisonFolder();

  /// Replaces any earlier comparison, and the results of a single run. Only the leader calls it.
  void commit(std::string_view table, std::string_view page);

 private:
  std::unique_ptr<GuardedFolder> files_;
};

/// Writes the folder `config.output.dir` with what `study` has, and state.gz if there are `topics`.
/// It removes the checkpoint of another model that the folder held.
void save_study(Config config, const Study& study, int threads, std::span<const Topic> topics = {});

}  // namespace ldatrain::lda
