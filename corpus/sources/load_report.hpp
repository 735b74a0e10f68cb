#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "corpus/formats/source.hpp"
#include "corpus/vocabulary/text_indexer.hpp"

/// What the user is told of a loaded corpus.
namespace ldatrain::corpus {

/// The counts are those of the whole team.
struct LoadReport {
  std::optional<TextStatistics> text = {};  ///< Unset for counted formats.
  Fields fields = {};
  std::uint64_t documents = 0;
  std::uint64_t sources = 0;  ///< 0 unless the documents are passages.
  std::uint64_t tokens = 0;
  std::string first_text = {};  ///< The start of this member's first document that has any.
  std::vector<Removal> removals = {};
};

/// Throws the InputError that says why no token is left. `pruning` is as the user gave it.
[[noreturn]] void refuse_empty(const Source& source, const Pruning& pruning,
                               const LoadReport& report);

/// Logs the first document, and what corpus.split did.
void log_documents(const Source& source, const LoadReport& report);

/// Logs what cleaning took out.
void log_removals(const LoadReport& report);

/// Logs what became of the words of a corpus to train on, and warns if it is a few long texts.
void log_words(const Source& source, const LoadReport& report);

}  // namespace ldatrain::corpus
