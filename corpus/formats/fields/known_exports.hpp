#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

/// All that the readers of tables and records know of particular vendors' exports.
namespace ldatrain::corpus {

/// A table that a bibliographic database exports. Its text is the title and the abstract.
struct KnownExport {
  std::string_view name;
  std::string_view mark;  ///< With the title, this column identifies the export.
  std::string_view title;
  std::string_view abstract;
  std::string_view id;
  std::string_view year = {};  ///< Set if the column's name does not say that it is the year.
  /// Set if its columns are tags, of which this is the first. It then quotes nothing, and a column
  /// such as "ID" is no id.
  std::string_view first_tag = {};
};

/// Null if `header` is that of no known export.
const KnownExport* find_export(std::span<const std::string> header);

/// The rows above the answers of a survey. A tool writes some or all of them, in this order.
enum class SurveyRow : std::uint8_t { kNames, kNumberedNames, kQuestions, kImportIds };

/// Whether `row` has a cell that a survey tool writes in that row.
bool is_survey_row(std::span<const std::string> row, SurveyRow kind);

/// Records of a forum, in which posts and comments name their text differently. A link or a
/// question may have only a title.
struct KnownForum {
  std::string_view post;
  std::string_view title;
  std::string_view comment;
};
inline constexpr std::array<KnownForum, 1> kKnownForums = {{
    {"selftext", "title", "body"},  // Reddit
}};

/// Beside the field `records`, a page of an API has lists that are not its records.
struct SideLists {
  std::string_view records;
  std::string_view prefix;
};
inline constexpr std::array<SideLists, 1> kSideLists = {{
    {"data", "includes."},  // Twitter
}};

}  // namespace ldatrain::corpus
