#pragma once

#include <functional>
#include <string>
#include <vector>

#include "corpus/corpus.hpp"
#include "corpus/options.hpp"

namespace ldatrain::corpus {

/// Whether `source` is one pipe with a given format, whose lines are then handed on as they come.
bool is_live(const Source& source);

/// Gives `take` the documents of load_with_vocabulary() in order, some at a time, so that memory
/// does not grow with their number. A batch has all passages of each of its sources.
///
/// For a live source, a batch ends whenever the pipe runs dry, and the first may have no documents.
/// Counts that name their documents, or are not in their order, come as one batch.
void load_in_batches(const Source& source, const WordRules& rules,
                     const std::vector<std::string>& vocabulary, int threads,
                     const std::function<void(const Corpus&)>& take);

}  // namespace ldatrain::corpus
