#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "lda/config/config.hpp"
#include "lda/io/output_file.hpp"
#include "lda/model.hpp"
#include "lda/trainer.hpp"

namespace ldatrain::lda {

/// The results of one run. Nothing in the folder changes until all of them are on the disk.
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

  void write(const Config& resolved, const Corpus& corpus, const Model& model,
             std::span<const Topic> topics, int threads);

  /// Replaces the results of any earlier run.
  void commit();

 private:
  OutputFile& file(std::string_view name) { return files_.at(name); }

  std::filesystem::path folder_;
  bool created_ = false;
  std::map<std::string_view, OutputFile> files_;
};

}  // namespace ldatrain::lda
