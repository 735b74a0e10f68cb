#pragma once

#include <string>
#include <vector>

#include "corpus/corpus.hpp"
#include "corpus/inputs.hpp"
#include "corpus/load.hpp"

namespace ldatrain::corpus {

/// This member's share of `files`, which are in one counted format; `first` is the first, opened.
/// `known_words` names the word ids if no vocabulary is given or found.
Corpus load_counted(const std::vector<InputFile>& files, OpenInput first, const Source& source,
                    const std::vector<std::string>& known_words);

/// What load() makes of word counts: they stay as they are, and the rules serve only for text that
/// the model reads later.
TrainingCorpus take_as_counted(Corpus corpus, const WordRules& rules, const Pruning& pruning);

}  // namespace ldatrain::corpus
