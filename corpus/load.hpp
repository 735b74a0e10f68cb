#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "corpus/corpus.hpp"
#include "corpus/options.hpp"

namespace ldatrain::corpus {

struct TrainingCorpus {
  Corpus corpus;
  Pruning pruning;     ///< As applied to raw text; as given for counted formats.
  WordRules rules;     ///< As applied. The model keeps these, not the ones given.
  Notes notes;         ///< Empty unless Source::keep_notes.
  Fields fields = {};  ///< Those of the first file that has any.
  std::vector<std::string> common_words = {};  ///< Those that max_df dropped.
  bool is_text = false;                        ///< And not counts.
  std::vector<Removal> removals = {};          ///< What cleaning took out.
  /// The words that the text mostly writes in another way, with that form.
  std::map<std::string, std::string> written = {};
};

/// Reads a corpus and chooses its vocabulary. Throws InputError if no token is left.
/// In a team, every member calls it, and each gets a run of the documents.
TrainingCorpus load(const Source& source, const WordRules& rules, const Pruning& pruning,
                    int threads);

/// Reads documents in the words of `vocabulary`; other words are dropped, with a warning.
/// Throws InputError if there is no document. Fills `notes`, if given.
Corpus load_with_vocabulary(const Source& source, const WordRules& rules,
                            const std::vector<std::string>& vocabulary, int threads,
                            Notes* notes = nullptr);

/// What load() makes of word counts: they stay as they are, and the rules serve only for text that
/// the model reads later.
TrainingCorpus take_as_counted(Corpus corpus, const WordRules& rules, const Pruning& pruning);

}  // namespace ldatrain::corpus
