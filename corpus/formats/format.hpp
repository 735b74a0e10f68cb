#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/count_collector.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/formats/source.hpp"

/// What an input format has to provide.
namespace ldatrain::corpus {

/// The start of a file, from which its format is detected.
struct Sample {
  std::string_view text;  ///< Whole lines.
  bool is_whole_file = false;
};

struct Layout;

struct OpenInput {
  LineReader lines;
  Format format = Format::kAuto;
  std::string id;          ///< Names the document when the file is one.
  std::string sheet = {};  ///< Of a workbook: the one that `lines` has as CSV.
  std::unique_ptr<Lookahead> mail =
      {};                          ///< In place of `lines`, since each message has an encoding.
  const Layout* layout = nullptr;  ///< Of a known export.
};

/// The number that a counted format gives the first word of the vocabulary.
enum class FirstWord : std::uint8_t { kZero, kOne, kZeroOrOne };

/// A row of kFormats. A format of raw text sets `read_text`, and one of word counts sets the three
/// fields after it. Tables of counts have no `read_counts`: they are read in formats/counts/.
struct FormatInfo {
  Format value;
  std::string_view name;  ///< The value of corpus.format.
  /// The names of its files, in lower case and separated by spaces. Each has one '*', for any text.
  std::string_view file_names = {};
  /// Null if the format cannot be told from a file's content.
  bool (*matches)(Sample sample) = nullptr;

  std::unique_ptr<RecordReader> (*read_text)(OpenInput input, const Source& source) = nullptr;

  /// `words` is the size of the vocabulary, which the file must fit, or 0 if there is none.
  void (*read_counts)(LineReader& lines, std::uint64_t words, CountCollector& counts) = nullptr;
  std::string_view counts_description = {};  ///< For the log.
  FirstWord first_word = FirstWord::kOne;
};

}  // namespace ldatrain::corpus
