#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "corpus/base/fields.hpp"

namespace ldatrain::corpus {

/// One document of raw text.
struct Record {
  std::optional<std::string> id;  ///< Unset: the document goes by its number.
  std::string text;
  /// The other fields, by name. A reader may leave them out unless Source::keep_notes.
  std::vector<std::pair<std::string, std::string>> fields;
  bool is_continued = false;  ///< The next record is a passage of the same source.
};

/// The documents of one file, in order.
class RecordReader {
 public:
  RecordReader() = default;
  RecordReader(const RecordReader&) = delete;
  RecordReader& operator=(const RecordReader&) = delete;
  virtual ~RecordReader() = default;

  /// Fills `record`, which comes with no id and no fields, with the next document.
  /// False at the end.
  virtual bool next(Record& record) = 0;

  /// What was detected, for the log.
  virtual std::string describe() const = 0;

  /// The fields that were named or chosen.
  virtual Fields fields() const { return {}; }

  /// What the user should check. Each names the file. They are complete at its end.
  virtual std::vector<std::string> warnings() const { return {}; }
};

/// The commonest names of a field with text.
inline constexpr std::array<std::string_view, 5> kUsualTextFields = {"text", "body", "content",
                                                                     "document", "abstract"};

}  // namespace ldatrain::corpus
