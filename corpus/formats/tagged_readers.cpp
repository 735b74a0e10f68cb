#include "corpus/formats/tagged_readers.hpp"

#include "corpus/base/error.hpp"

namespace ldatrain::corpus {

bool matches_ris(Sample /*sample*/) { return false; }
std::unique_ptr<RecordReader> read_ris(OpenInput /*input*/, const Source& /*source*/) {
  throw InputError("the format ris cannot be read yet");
}

bool matches_bibtex(Sample /*sample*/) { return false; }
std::unique_ptr<RecordReader> read_bibtex(OpenInput /*input*/, const Source& /*source*/) {
  throw InputError("the format bibtex cannot be read yet");
}

bool matches_medline(Sample /*sample*/) { return false; }
std::unique_ptr<RecordReader> read_medline(OpenInput /*input*/, const Source& /*source*/) {
  throw InputError("the format medline cannot be read yet");
}

bool matches_wos(Sample /*sample*/) { return false; }
std::unique_ptr<RecordReader> read_wos(OpenInput /*input*/, const Source& /*source*/) {
  throw InputError("the format wos cannot be read yet");
}

}  // namespace ldatrain::corpus
