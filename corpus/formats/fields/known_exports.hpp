#pragma once

#include <span>
#include <string>
#include <string_view>

namespace ldatrain::corpus {

/// A table that a bibliographic database exports. Its text is the title and the abstract.
struct KnownExport {
  std::string_view name;
  std::string_view mark;  ///< With the title, this column identifies the export.
  std::string_view title;
  std::string_view abstract;
  std::string_view id;
  std::string_view year = {};  ///< Set if the column's name does not say that it is the year.
};

/// Null if `header` is that of no known export.
const KnownExport* find_export(std::span<const std::string> header);

}  // namespace ldatrain::corpus
