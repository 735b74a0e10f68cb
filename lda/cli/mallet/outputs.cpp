#include "lda/cli/mallet/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/cli/signals.hpp"

namespace ldatrain::mallet {

lda::OutputFile& Outputs::open(std::string_view flag, const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code absent;
  if (path != "-" && (!fs::exists(path, absent) || fs::is_regular_file(path, absent))) {
    const fs::path full = fs::weakly_canonical(fs::absolute(path), absent);
    const bool is_input = std::ranges::any_of(
        inputs_, [&](const std::string& input) { return fs::equivalent(input, path, absent); });
    if (is_input || std::ranges::count(paths_, full) > 0) {
      throw corpus::InputError(fmt::format("{}: this file is also {}; give --{} another name",
                                           corpus::display_name(path),
                                           is_input ? "an input" : "another output", flag));
    }
    paths_.push_back(full);
    lda::remove_orphaned_files(full.parent_path());
  }
  return files_.emplace_back(path);
}

lda::OutputFile* Outputs::open_if_named(const Flags& flags, std::string_view flag) {
  const std::string path = flags.text(flag);
  return path.empty() ? nullptr : &open(flag, path);
}

void Outputs::commit() {
  for (lda::OutputFile& file : files_) file.close();
  cli::finish_undisturbed();
  for (lda::OutputFile& file : files_) file.commit();
}

}  // namespace ldatrain::mallet
