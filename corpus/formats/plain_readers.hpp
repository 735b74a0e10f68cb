#pragma once

#include <memory>
#include <string>
#include <vector>

#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// A document a line, blank ones too.
std::unique_ptr<RecordReader> read_lines(OpenInput input, const Source& source);

/// The file is one document.
std::unique_ptr<RecordReader> read_whole_file(OpenInput input, const Source& source);

/// MALLET's import format: a name, a label and the text on each line.
std::unique_ptr<RecordReader> read_mallet(OpenInput input, const Source& source);

/// GibbsLDA++'s format: the number of documents, then one on each line.
bool matches_gibbs_lda(Sample sample);
std::unique_ptr<RecordReader> read_gibbs_lda(OpenInput input, const Source& source);

/// Documents in memory, which must outlive the reader.
std::unique_ptr<RecordReader> read_texts(const std::vector<std::string>& texts);

}  // namespace ldatrain::corpus
