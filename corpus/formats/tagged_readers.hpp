#pragma once

#include <memory>

#include "corpus/formats/format.hpp"

/// The tagged records that bibliographic databases export.
namespace ldatrain::corpus {

bool matches_ris(Sample sample);
std::unique_ptr<RecordReader> read_ris(OpenInput input, const Source& source);

bool matches_bibtex(Sample sample);
std::unique_ptr<RecordReader> read_bibtex(OpenInput input, const Source& source);

bool matches_medline(Sample sample);
std::unique_ptr<RecordReader> read_medline(OpenInput input, const Source& source);

bool matches_wos(Sample sample);
std::unique_ptr<RecordReader> read_wos(OpenInput input, const Source& source);

}  // namespace ldatrain::corpus
