#include "corpus/formats/fields/known_exports.hpp"

#include <algorithm>
#include <array>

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

}  // namespace ldatrain::corpus
