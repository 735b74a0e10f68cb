#include "corpus/formats/fields/known_exports.hpp"

#include <algorithm>
#include <array>

#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

constexpr auto kKnownExports = std::to_array<KnownExport>({
    {"Web of Science", "UT", "TI", "AB", "UT", "PY", "PT"},
    {"Web of Science", "AB", "TI", "AB", "UT", "PY", "PT"},
    {"Web of Science", "UT", "AB", "AB", "UT", "PY", "PT"},
    {"Web of Science", "UT (Unique WOS ID)", "Article Title", "Abstract", "UT (Unique WOS ID)"},
    {"Scopus", "EID", "Title", "Abstract", "EID"},
    {"Scopus", "Source title", "Title", "Abstract", "EID"},
    {"PubMed", "Journal/Book", "Title", "Abstract", "PMID"},
});

enum class MarkMatch : std::uint8_t { kExact, kName, kPrefix };

struct SurveyMark {
  SurveyRow row;
  std::string_view cell;
  MarkMatch match = MarkMatch::kExact;
};

constexpr auto kSurveyMarks = std::to_array<SurveyMark>({
    // Qualtrics
    {SurveyRow::kNames, "ResponseId", MarkMatch::kName},
    {SurveyRow::kNumberedNames, "V1", MarkMatch::kName},
    {SurveyRow::kQuestions, "ResponseID"},
    {SurveyRow::kQuestions, "ResponseId"},
    {SurveyRow::kQuestions, "Response ID"},
    {SurveyRow::kQuestions, "Start Date"},
    {SurveyRow::kImportIds, "{\"ImportId\"", MarkMatch::kPrefix},
    {SurveyRow::kImportIds, "{'ImportId'", MarkMatch::kPrefix},
    // SurveyMonkey
    {SurveyRow::kQuestions, "Open-Ended Response"},
});

}  // namespace

bool is_survey_row(std::span<const std::string> row, SurveyRow kind) {
  return std::ranges::any_of(kSurveyMarks, [&](const SurveyMark& mark) {
    if (mark.row != kind) return false;
    if (mark.match == MarkMatch::kName) return find_name(row, mark.cell).has_value();
    return std::ranges::any_of(row, [&](const std::string& cell) {
      return mark.match == MarkMatch::kExact ? cell == mark.cell : cell.starts_with(mark.cell);
    });
  });
}

const KnownExport* find_export(std::span<const std::string> header) {
  const auto has = [&](std::string_view name) { return std::ranges::count(header, name) > 0; };
  for (const KnownExport& known : kKnownExports) {
    if (has(known.mark) && has(known.title)) return &known;
  }
  return nullptr;
}

}  // namespace ldatrain::corpus
