#pragma once

#include <memory>
#include <string>
#include <vector>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/record_reader.hpp"

namespace ldatrain::corpus {

/// A document a line, blank ones too.
std::unique_ptr<RecordReader> read_lines(LineReader lines);

/// The file is one document.
std::unique_ptr<RecordReader> read_whole_file(LineReader lines, std::string id);

/// MALLET's import format: a name, a label and the text on each line.
std::unique_ptr<RecordReader> read_mallet(LineReader lines);

/// GibbsLDA++'s format: the number of documents, then one on each line.
std::unique_ptr<RecordReader> read_gibbs_lda(LineReader lines);

/// Documents in memory, which must outlive the reader.
std::unique_ptr<RecordReader> read_texts(const std::vector<std::string>& texts);

}  // namespace ldatrain::corpus
