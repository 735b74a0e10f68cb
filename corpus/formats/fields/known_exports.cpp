#include "corpus/formats/fields/known_exports.hpp"

#include <algorithm>
#include <array>

#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

constexpr auto kKnownExports = std::to_array<KnownExport>({
    {"Web of Science", "UT", "TI", "AB", "UT", "PY"},
    {"Web of Science", "AB", "TI", "AB", "UT", "PY"},
    {"Web of Science", "UT", "AB", "AB", "UT", "PY"},
    {"Web of Science", "UT (Unique WOS ID)", "Article Title", "Abstract", "UT (Unique WOS ID)"},
    {"Scopus", "EID", "Title", "Abstract", "EID"},
    {"Scopus", "Source title", "Title", "Abstract", "EID"},
    {"PubMed", "Journal/Book", "Title", "Abstract", "PMID"},
});

}  // namespace

const KnownExport* find_export(std::span<const std::string> header) {
  const auto has = [&](std::string_view name) { return std::ranges::count(header, name) > 0; };
  for (const KnownExport& known : kKnownExports) {
    if (has(known.mark) && has(known.title)) return &known;
  }
  return nullptr;
}

bool is_survey_header(std::span<const std::string> row) {
  return (row.size() > 1 && find_name(row, "ResponseId")) ||
         (row.size() > 2 && row[0] == "V1" && row[1] == "V2");
}

}  // namespace ldatrain::corpus
