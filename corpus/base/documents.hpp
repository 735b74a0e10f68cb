#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/removals.hpp"
#include "corpus/base/team.hpp"

namespace ldatrain::corpus {

using WordId = std::uint32_t;

/// The input documents, if corpus.split has cut them. Each is a run of one or more passages, and in
/// a team one process has all of that run.
struct Sources {
  std::vector<std::string> ids;              ///< [sources]
  std::vector<std::uint64_t> offsets = {0};  ///< [sources + 1], into the documents of the corpus

  bool operator==(const Sources&) const = default;
};

/// Documents as runs of word ids, in input order. Empty documents are kept.
/// In a team, these are one process's documents, in the vocabulary of all.
struct Corpus {
  std::vector<std::string> vocabulary;
  std::vector<std::string> ids;              ///< [documents]
  std::vector<std::uint64_t> offsets = {0};  ///< [documents + 1], into `words`
  std::vector<WordId> words;                 ///< [tokens]
  const Team* team = &Team::alone();
  std::uint64_t first_document = 0;  ///< How many the members of lower rank have.
  Sources sources = {};              ///< None, unless the documents are passages.

  std::size_t documents() const { return offsets.size() - 1; }
  std::uint64_t tokens() const { return words.size(); }
  std::span<const WordId> document(std::size_t d) const {
    return std::span(words).subspan(offsets[d], offsets[d + 1] - offsets[d]);
  }

  bool operator==(const Corpus&) const = default;
};

/// Stored studies have these values.
enum class ColumnType : std::uint8_t { kUnknown, kNumber, kDate, kCategory };

/// One field of the documents other than their text and id.
struct Column {
  std::string name;
  std::vector<std::string> values;  ///< [documents], as they were written
  /// Set by a caller who knows it, or else when the column is typed.
  ColumnType type = ColumnType::kUnknown;
  std::vector<std::string> levels = {};  ///< Of a category.
  bool has_level_order = false;          ///< Whether the order of the levels is the user's.
  // Typing sets these two.
  /// [documents] The number, the date or the place in `levels`; NaN where it is missing.
  std::vector<double> codes = {};
  std::string doubt = {};  ///< A guess in the typing that the user should check.

  /// The rest follows from these.
  bool operator==(const Column& other) const {
    return name == other.name && values == other.values && type == other.type &&
           levels == other.levels;
  }
};

/// What a person needs to recognise and group the documents. Training does not use it.
struct Notes {
  std::vector<std::string> excerpts;  ///< [documents], or empty
  std::vector<Column> columns;
  /// Longer excerpts, by the number of the document. A large corpus has them for a sample.
  std::map<std::size_t, std::string> long_excerpts = {};
  std::vector<Copy> copies = {};  ///< [documents], or empty

  bool operator==(const Notes&) const = default;
};

/// The id of a source's passage number `number`, from 1.
std::string passage_id(const std::string& source, std::uint64_t number);

/// Gives the input documents other ids, which their passages follow. Does nothing unless there is
/// one id for each.
void rename_documents(Corpus& corpus, const std::vector<std::string>& ids);

/// How often each word of the vocabulary occurs, in this process and in the whole team.
std::vector<std::uint64_t> word_counts(const Corpus& corpus, int threads = 1);
std::vector<std::uint64_t> team_word_counts(const Corpus& corpus, int threads = 1);

/// How many documents of this process have each word.
std::vector<std::uint64_t> document_frequencies(const Corpus& corpus, int threads = 1);

/// Renumbers the words of `corpus` to `vocabulary` and drops those that it lacks.
/// Returns the number of tokens dropped.
std::uint64_t adopt_vocabulary(Corpus& corpus, std::vector<std::string> vocabulary,
                               int threads = 1);

}  // namespace ldatrain::corpus
