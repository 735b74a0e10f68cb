#pragma once

#include <string>
#include <vector>

namespace ldatrain::corpus {

/// Where the documents are inside a table, a JSON file or a workbook. What does not apply is empty.
struct Fields {
  std::vector<std::string> text = {};  ///< As Source::text_fields.
  std::string id = {};
  std::string records = {};
  std::string sheet = {};

  bool operator==(const Fields&) const = default;
};

}  // namespace ldatrain::corpus
