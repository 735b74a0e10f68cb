#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "lda/config/config.hpp"
#include "lda/io/output_file.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

inline constexpr std::string_view kSharesFileName = "doc_topics.tsv";
inline constexpr std::string_view kMetricsFileName = "metrics.jsonl";
inline constexpr std::string_view kConfigFileName = "config.yaml";

/// The results of one run. Nothing in the folder changes until all of them are on the disk.
/// In a team, all make the same calls, and the leader has the files.
class OutputFolder {
 public:
  /// Makes the folder and opens its files, so that any fault shows before the work starts.
  explicit OutputFolder(const Config& config);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  /// Removes the folder if this run made it and left it empty.
  ~OutputFolder();

  /// Adds a line to metrics.jsonl, if `report` has a likelihood.
  void log(const IterationReport& report);

  /// `topics`, of each token of the study's corpus, are for state.gz.
  void write(const Config& resolved, const Study& study, std::span<const Topic> topics,
             int threads);
  /// The same for a caller that has no Study.
  void write(const Config& resolved, const Corpus& corpus, const Model& model,
             std::span<const Topic> topics, int threads);

  /// Replaces the results of any earlier run.
  void commit();

 private:
  OutputFile& file(std::string_view name) { return files_.at(name); }
  ByteSink sink(std::string_view name);

  std::filesystem::path folder_;
  OutputOptions output_;
  const corpus::Team& team_;
  std::vector<std::filesystem::path> created_;  ///< The folder and its parents, if they are new.
  std::map<std::string_view, OutputFile> files_;
};

/// Writes the folder `config.output.dir` with what `study` has, which is never state.gz.
void save_study(Config config, const Study& study, int threads);

}  // namespace ldatrain::lda
