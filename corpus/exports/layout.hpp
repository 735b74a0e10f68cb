#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ldatrain::corpus {

/// How a running text holds many documents, in regular expressions. They see its lines trimmed, and
/// all but `start` and `end` see no blank lines. docs/guides/exports.md describes them.
struct Layout {
  std::string_view name;  ///< For the log.
  /// A file has the layout if it has this text, and then also a match of `mark`.
  std::string_view hint = {};
  std::string mark = {};
  /// The first and the last line of a document. With neither, the file is one document.
  std::string start = {};
  std::string end = {};
  std::string required = {};  ///< What has no match of it is no document.
  /// Each in turn takes its matches out of a document. A named group becomes a column, but the
  /// group "text" stays.
  std::vector<std::string> fields = {};
};

/// Those of databases, chats and subtitles. The first that fits is taken.
std::span<const Layout> known_layouts();

}  // namespace ldatrain::corpus
