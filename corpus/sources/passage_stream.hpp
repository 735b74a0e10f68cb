#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/noise/noise_tally.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/text/word_rules.hpp"

namespace ldatrain::corpus {

/// The documents of a stream, cleaned and cut into passages. An empty one gives an empty passage.
class PassageStream {
 public:
  /// The field that names each passage's source, unless the source has such a field itself.
  static constexpr std::string_view kSourceField = "source_id";

  /// `documents` and `rules` must outlive it.
  PassageStream(DocumentStream& documents, std::uint32_t words, const WordRules& rules)
      : documents_(documents), words_(words), rules_(rules) {}

  /// Each passage has the fields of its source.
  bool next(Record& record);

  bool is_between_sources() const { return given_ == passages_.size(); }
  /// The sources since the last call. Call it only between two of them.
  Sources take_sources() { return std::exchange(sources_, {}); }
  const NoiseTally& noise() const { return noise_; }

 private:
  bool cut_next_source();

  DocumentStream& documents_;
  std::uint32_t words_;
  const WordRules& rules_;
  Record source_;
  std::vector<std::string> passages_;  ///< Of source_.
  std::size_t given_ = 0;
  Sources sources_;
  NoiseTally noise_;
  std::uint64_t read_ = 0;
};

}  // namespace ldatrain::corpus
