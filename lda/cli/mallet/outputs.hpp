#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "lda/cli/mallet/flags.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::mallet {

/// The files that a command writes. They are opened before the work, so that a fault shows early,
/// and none replaces an earlier file until all are complete.
class Outputs {
 public:
  /// No output may replace one of `inputs`.
  explicit Outputs(std::vector<std::string> inputs) : inputs_(std::move(inputs)) {}

  /// Throws InputError if the file cannot be written, or is an input or another output.
  lda::OutputFile& open(std::string_view flag, const std::filesystem::path& path);
  /// Null if the flag has no value.
  lda::OutputFile* open_if_named(const Flags& flags, std::string_view flag);
  void commit();

 private:
  std::vector<std::string> inputs_;
  std::vector<std::filesystem::path> paths_;
  std::deque<lda::OutputFile> files_;
};

}  // namespace ldatrain::mallet
