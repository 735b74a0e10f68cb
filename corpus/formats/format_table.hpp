#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>

#include "corpus/formats/containers.hpp"
#include "corpus/formats/count_readers.hpp"
#include "corpus/formats/format.hpp"
#include "corpus/formats/jsonl_reader.hpp"
#include "corpus/formats/mail_reader.hpp"
#include "corpus/formats/plain_readers.hpp"
#include "corpus/formats/table_reader.hpp"
#include "corpus/formats/tagged_readers.hpp"

/// The table of input formats.
namespace ldatrain::corpus {

/// Every format. Detection takes the first row that matches a file's name, or else its content.
inline constexpr auto kFormats = std::to_array<FormatInfo>({
    {Format::kMm, "mm", "*.mm *.mtx", matches_matrix_market, nullptr, read_matrix_market_counts,
     "Matrix Market counts"},
    {Format::kUci, "uci", "*.uci docword.*.txt", matches_uci, nullptr, read_uci_counts,
     "a UCI bag of words"},
    {Format::kLdac, "ldac", "*.ldac *.lda-c *.blei", matches_ldac, nullptr, read_ldac_counts,
     "LDA-C counts", FirstWord::kZero},
    {Format::kSvmlight, "svmlight", "*.svmlight *.libsvm", matches_svmlight, nullptr,
     read_svmlight_counts, "SVMlight counts", FirstWord::kZeroOrOne},
    {Format::kRis, "ris", "*.ris", matches_ris, read_ris},
    {Format::kBibtex, "bibtex", "*.bib *.bibtex", matches_bibtex, read_bibtex},
    {Format::kMedline, "medline", "*.nbib *.medline", matches_medline, read_medline},
    {Format::kWos, "wos", "*.ciw *.isi", matches_wos, read_wos},
    {Format::kJsonl, "jsonl", "*.jsonl *.ndjson", matches_jsonl, read_jsonl},
    {Format::kJson, "json", "*.json", matches_json, read_json},
    {Format::kGibbsLda, "gibbslda", "*.low", matches_gibbs_lda, read_gibbs_lda},
    {Format::kLong, "long", "", nullptr, nullptr, nullptr, "a long table of counts"},
    {Format::kWide, "wide", "", nullptr, nullptr, nullptr, "a wide table of counts"},
    {Format::kTsv, "tsv", "*.tsv *.tab", matches_tsv, read_tsv},
    {Format::kCsv, "csv", "*.csv", matches_csv, read_csv},
    {Format::kXlsx, "xlsx", "*.xlsx *.xlsm", nullptr, read_sheet},
    {Format::kOds, "ods", "*.ods", nullptr, read_sheet},
    {Format::kDocx, "docx", "*.docx *.docm", nullptr, read_whole_file},
    {Format::kOdt, "odt", "*.odt", nullptr, read_whole_file},
    {Format::kPdf, "pdf", "*.pdf", nullptr, read_whole_file},
    {Format::kHtml, "html", "*.html *.htm *.xhtml", nullptr, read_whole_file},
    {Format::kMail, "mail", "*.mbox *.mbx *.eml", nullptr, read_mail},
    {Format::kMallet, "mallet", "*.mallet", nullptr, read_mallet},
    {Format::kDir, "dir", "", nullptr, read_whole_file},
    {Format::kLines, "lines", "", nullptr, read_lines},
    {Format::kAuto, "auto", "", nullptr, read_lines},
});

/// By the value of the enum.
inline constexpr auto kFormatNames = [] {
  std::array<std::string_view, kFormats.size()> names;
  for (const FormatInfo& row : kFormats) names.at(static_cast<std::size_t>(row.value)) = row.name;
  return names;
}();
static_assert(std::ranges::count(kFormatNames, "") == 0, "each Format needs one row in kFormats");

constexpr const FormatInfo& format_info(Format format) {
  return kFormats.at(std::ranges::find(kFormats, format, &FormatInfo::value) - kFormats.begin());
}

/// Whether a format holds counts of word ids, not text.
constexpr bool is_counted(Format format) { return !format_info(format).counts_description.empty(); }

constexpr bool is_workbook(Format format) {
  return format == Format::kXlsx || format == Format::kOds;
}

/// Whether a file of the format is one document with a layout.
constexpr bool is_document(Format format) {
  return format == Format::kDocx || format == Format::kOdt || format == Format::kPdf ||
         format == Format::kHtml;
}

/// kAuto if the name matches no format.
Format format_by_name(const std::filesystem::path& path);

/// `sample` is a file's first lines, and `whole` says if that is all of them. kLines if no other
/// format matches.
Format format_by_content(std::string_view sample, bool whole);

}  // namespace ldatrain::corpus
