#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/noise/noise_tally.hpp"
#include "corpus/text/lexicon.hpp"
#include "corpus/text/stemmer.hpp"
#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// Stands for a word that is not kept. Between two tokens, it says that they are not adjacent.
inline constexpr WordId kDropped = Lexicon::kAbsent;

struct Usage {
  std::uint64_t tokens = 0;
  std::uint64_t documents = 0;

  Usage& operator+=(const Usage& other) {
    tokens += other.tokens;
    documents += other.documents;
    return *this;
  }
};

/// Consecutive documents.
struct Batch {
  std::size_t worker = 0;  ///< The one that last numbered their words.
  std::vector<WordId> words;
  std::vector<std::size_t> ends;
  std::vector<std::size_t> lengths;  ///< Of the documents, with the words that were not wanted.
  std::size_t first_document = 0;
  std::vector<std::size_t> last_of_sources;  ///< Places in `ends`. A batch has whole sources.

  template <class Visit>
  void for_each_document(const Visit& visit) {
    std::size_t begin = 0;
    for (const std::size_t end : ends) {
      visit(std::span(words).subspan(begin, end - begin));
      begin = end;
    }
  }
};

/// One process's documents as numbers of all their wanted words, before a vocabulary is chosen.
/// The numbers depend on the threads, so nothing that is kept may depend on their order.
struct SplitText {
  Lexicon words;
  std::vector<Usage> usage;  ///< [words]
  std::deque<Batch> batches;
  std::vector<std::string> ids;
  std::uint64_t bytes = 0;
  std::uint64_t tokens = 0;           ///< Before any was dropped.
  std::uint64_t unwanted_tokens = 0;  ///< Stop words, short words and numbers.
  NoiseTally noise;
  // If they were asked for: how often each word is written just so, and its other written forms.
  std::vector<std::uint64_t> plain_tokens;  ///< [words]
  Lexicon forms;
  std::vector<std::uint64_t> form_tokens;  ///< [forms]

  template <class Visit>
  void for_each_document(const Visit& visit) {
    for (Batch& batch : batches) batch.for_each_document(visit);
  }
};

/// Is shown consecutive records as they were read, with the number of the first. Several threads
/// call it at once, in no fixed order.
using RecordViewer = std::function<void(std::size_t first, std::span<const Record>)>;

/// `next` is called by one thread at a time while the others split text, so only word numbers pile
/// up. The batches hold kDropped only if `rules` have or seek phrases.
SplitText split_text(const std::function<bool(Record&)>& next, const WordRules& rules, int threads,
                     const RecordViewer& view = {}, bool counts_forms = false);

/// Counts the usage anew. A document counts for only one of the words that share a stem, so that
/// their usage adds up to the stem's.
void recount(SplitText& text, Stemmer& stemmer, int threads = 1);

/// The documents with each word w as `numbers[w]`, and without those that become kDropped.
Corpus to_corpus(SplitText text, std::span<const WordId> numbers, int threads);

}  // namespace ldatrain::corpus
