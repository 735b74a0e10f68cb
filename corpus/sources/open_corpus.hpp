#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/sources/inputs.hpp"
#include "corpus/text/word_rules.hpp"

/// The steps that loading a corpus whole and reading it in batches have in common.
namespace ldatrain::corpus {

struct OpenCorpus {
  std::vector<InputFile> files;    ///< None if the documents are in memory.
  std::optional<OpenInput> first;  ///< Set if the first file had to be opened, as counts must.
  bool has_counts = false;
};

/// Throws InputError if there is no input, or the source asks for what its kind does not allow.
OpenCorpus open_corpus(const Source& source);

/// `rules` for text that is read in the words of `vocabulary`. One that came with counted data may
/// hold stop words, and those are kept.
WordRules rules_for_vocabulary(WordRules rules, const std::vector<std::string>& vocabulary);

/// A line's worth of a document, for the log.
std::string first_words(std::string_view text, const WordRules& rules);

void warn_of_unknown_words(std::uint64_t tokens, std::uint64_t known_tokens);

}  // namespace ldatrain::corpus
