#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lda/mallet/java_pattern.hpp"
#include "lda/model/state.hpp"

/// What ldatrain-mallet is made of. It keeps MALLET's terms: an instance is a document, and a pipe
/// is the preprocessing. docs/reference/mallet.md describes the commands.
namespace ldatrain::mallet {

using corpus::Corpus;
using corpus::WordId;

/// Files store the values of these two enums.
enum class Layout : std::uint8_t {
  kVector,    ///< Each word of a document once, by rising number, with a value.
  kSequence,  ///< The tokens in order.
  kBigrams,   ///< The same, and whether each stood next to the one before.
};
enum class Splitter : std::uint8_t { kPattern, kBulk, kSvmlight };

/// How text becomes tokens. Instances keep it, for --use-pipe-from.
struct Pipe {
  Layout layout = Layout::kVector;
  Splitter splitter = Splitter::kPattern;
  std::string token_pattern{kDefaultTokenPattern};
  bool preserves_case = false;
  bool skips_header = false;
  bool skips_html = false;
  bool is_binary = false;  ///< Every value of a vector is 1.
  std::vector<std::uint32_t> gram_sizes = {1};
  std::vector<std::string> stopwords = {};
  std::vector<std::string> stop_patterns = {};
  std::vector<std::string> replacements = {};  ///< Lines of --replacement-files.
  std::vector<std::string> deletions = {};     ///< Lines of --deletion-files.

  bool operator==(const Pipe&) const = default;
};

struct Instances {
  Pipe pipe;
  Corpus corpus = {};  ///< Its ids are the names. Words are numbered as they come.
  std::vector<std::string> labels = {};    ///< [documents]
  std::vector<std::string> sources = {};   ///< [documents] for import-dir, else empty
  std::vector<double> values = {};         ///< [tokens] for kVector, else empty
  std::vector<std::uint8_t> follows = {};  ///< [tokens] for kBigrams, else empty

  bool is_vector() const { return pipe.layout == Layout::kVector; }
  double value(std::uint64_t token) const { return is_vector() ? values[token] : 1; }

  bool operator==(const Instances&) const = default;
};

/// How much of each word there is, and in how many documents.
struct WordUsage {
  std::vector<double> counts;
  std::vector<std::uint64_t> documents;
};
WordUsage word_usage(const Instances& instances);

/// Drops the words for which `is_kept` is false, and renumbers the others as they come.
Instances with_words(const Instances& instances, const std::vector<bool>& is_kept);

/// These documents in this order, with the whole vocabulary.
Instances with_documents(const Instances& instances, std::span<const std::size_t> documents);

/// Adds the documents of `more`, with its words matched by their spelling. Both are sequences.
void append_documents(Instances& instances, const Instances& more);

/// Turns vectors into sequences. Throws InputError, naming `name`, if a value is no whole number.
void make_sequences(Instances& instances, const std::string& name);

}  // namespace ldatrain::mallet
