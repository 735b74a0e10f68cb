#pragma once

#include <string>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/sources/inputs.hpp"

namespace ldatrain::corpus {

/// This member's shard of `files`, which are in one counted format; `first` is the first, opened.
/// `known_words` names the word ids if no vocabulary is given or found. `notes`, if given, gets
/// the metadata columns that the files have.
Corpus load_counted(const std::vector<InputFile>& files, OpenInput first, const Source& source,
                    const std::vector<std::string>& known_words, Notes* notes = nullptr);

}  // namespace ldatrain::corpus
