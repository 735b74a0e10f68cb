#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "lda/export/exports.hpp"
#include "lda/job/guarded_folder.hpp"

/// Reports and exports of a stored model. Each writer is made before the work, and throws
/// InputError if it would replace a file that is not as ldatrain wrote it.
namespace ldatrain::lda {

class ReportWriter {
 public:
  explicit ReportWriter(std::filesystem::path output);

  void commit(std::string_view page);

 private:
  std::filesystem::path output_;
  std::optional<GuardedFolder> folder_;  ///< Set for the report.html of a model's folder.
};

class ExportWriter {
 public:
  /// `output` is as for write_export().
  ExportWriter(ExportFormat format, std::filesystem::path output);

  void commit(const Study& study, int threads);

 private:
  ExportFormat format_;
  std::filesystem::path output_;
  std::optional<GuardedFolder> folder_;  ///< Set for a format of several files.
};

}  // namespace ldatrain::lda
