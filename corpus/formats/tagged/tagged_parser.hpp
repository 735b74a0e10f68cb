#pragma once

#include <string>
#include <vector>

namespace ldatrain::corpus {

struct TaggedField {
  std::string tag;
  std::string value;  ///< On one line.
};

/// One work in a bibliography. A tag may occur several times.
using TaggedRecord = std::vector<TaggedField>;

/// The records of one file, in order.
class TaggedParser {
 public:
  TaggedParser() = default;
  TaggedParser(const TaggedParser&) = delete;
  TaggedParser& operator=(const TaggedParser&) = delete;
  virtual ~TaggedParser() = default;

  /// Fills `record`, which comes empty. False at the end.
  virtual bool next(TaggedRecord& record) = 0;

  /// What was wrong with the file but did not stop the reading, or nothing. Call it at the end.
  virtual std::string warning() const = 0;
};

}  // namespace ldatrain::corpus
