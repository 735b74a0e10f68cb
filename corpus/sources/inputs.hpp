#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

class Mount;

struct InputFile {
  std::filesystem::path path;
  std::string id;          ///< Names the document when the file is one.
  Format format;           ///< kAuto: the content decides.
  bool in_folder = false;  ///< Not named by the user, so it is skipped if it is not text.
  std::shared_ptr<const Mount> mount = {};  ///< Keeps `path` readable if it is not on a disk.
};

/// The paths that `pattern` matches, by name. A part that exists as written stands for itself.
std::vector<std::filesystem::path> expand_glob(const std::filesystem::path& pattern);

/// The files of `source` in reading order: as listed, and by name within a folder, an archive or a
/// glob.
std::vector<InputFile> list_inputs(const Source& source);

OpenInput open_input(const InputFile& file, const Source& source);

/// The documents of an input in any format of raw text.
std::unique_ptr<RecordReader> read_records(OpenInput input, const Source& source);

/// Throws the InputError for a file of word counts among files of another format.
[[noreturn]] void refuse_mixture(const OpenInput& input);

}  // namespace ldatrain::corpus
