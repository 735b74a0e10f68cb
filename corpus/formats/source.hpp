#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/base/fields.hpp"
#include "corpus/base/team.hpp"
#include "corpus/bytes/decompress.hpp"

namespace ldatrain::corpus {

/// Each has a row in kFormats, in format_table.hpp. Add new values at the end.
enum class Format : std::uint8_t {
  kAuto,
  kLines,
  kDir,
  kCsv,
  kTsv,
  kJsonl,
  kUci,
  kLdac,
  kSvmlight,
  kMm,
  kMallet,
  kGibbsLda,
  kJson,
  kRis,
  kBibtex,
  kMedline,
  kWos,
  kWide,
  kLong,
  kXlsx,
  kOds,
  kDocx,
  kOdt,
  kPdf,
  kHtml,
  kMail
};

/// How to read a date such as 05/01/10.
enum class DateOrder : std::uint8_t { kAuto, kDayFirst, kMonthFirst, kYearFirst };
inline constexpr std::array<std::string_view, 4> kDateOrderNames = {"auto", "dmy", "mdy", "ymd"};

/// Where the documents are and how to read them. Whatever is left unset is detected.
struct Source {
  std::vector<std::filesystem::path> paths;  ///< Files, folders or globs; "-" is standard input.
  std::filesystem::path skipped_folder;      ///< Never read: the output, if it lies among them.
  Format format = Format::kAuto;
  std::filesystem::path vocabulary;      ///< For formats that hold word ids.
  std::vector<std::string> text_fields;  ///< Names, or column numbers from 1.
  std::string id_field;
  std::optional<std::string> encoding;  ///< Any name that ICU knows.
  std::optional<char> separator;
  std::optional<char> quote;  ///< '\0': no character quotes a field.
  std::optional<bool> header;
  bool keep_notes = false;                          ///< Also collect excerpts and metadata.
  const std::vector<std::string>* texts = nullptr;  ///< If set, these UTF-8 documents, not files.
  const Team* team = &Team::alone();                ///< Each member loads a shard of the documents.
  std::uint64_t max_expansion = kMaxExpansion;      ///< 0: no limit.
  std::string records = {};  ///< The dotted path to the records inside a JSON file.
  std::string sheet = {};    ///< Of a workbook: a name, or a number from 1.
  std::uint32_t split = 0;   ///< Cut documents into passages of about this many words; 0: do not.
  Fields trained_on = {};    ///< Taken for what is not named above, if the file has them.
  const std::vector<Column>* table = nullptr;  ///< If set, its rows are the documents, not files.
  bool saves_memory = false;  ///< Keep what a reader must remember of each document on the disk.
  bool keeps_text = true;     ///< If false, neither the notes nor the log have any document's text.
  bool keeps_long_excerpts = false;       ///< With keep_notes, fill Notes::long_excerpts.
  bool keeps_excerpts = true;             ///< With keep_notes. If false, the excerpts are empty.
  std::vector<std::string> columns = {};  ///< The only ones that the notes keep. None: all.
  DateOrder date_order = DateOrder::kAuto;
  std::string label_column =
      {};  ///< The notes keep it whole, and its lists with ";" between items.
  // Regular expressions for a file of many documents, as in a Layout.
  std::string document_start = {};
  std::string document_end = {};
  std::vector<std::string> field_patterns = {};
  bool finds_exports =
      true;  ///< Whether to detect layouts and mail. Earlier rules for words do not.
};

}  // namespace ldatrain::corpus
