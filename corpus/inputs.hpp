#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "corpus/line_reader.hpp"
#include "corpus/options.hpp"
#include "corpus/record_reader.hpp"

namespace ldatrain::corpus {

struct InputFile {
  std::filesystem::path path;
  std::string id;  ///< Names the document when the file is one.
  Format format;   ///< kAuto: the content decides.
};

/// The files of `source` in reading order: as listed, and by name within a folder.
std::vector<InputFile> list_inputs(const Source& source);

struct OpenInput {
  LineReader lines;
  Format format;
  std::string id;
};

OpenInput open_input(const InputFile& file, const Source& source);

/// The documents of an input in any format of raw text.
std::unique_ptr<RecordReader> read_records(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
