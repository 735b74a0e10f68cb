#include "corpus/bytes/binary_kinds.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/archive.hpp"

namespace ldatrain::corpus {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  std::string_view kind;
  std::string_view holds = {};  ///< Tells apart the formats that are zip files.
};

constexpr std::string_view kZipStart = "PK\3\4";
constexpr std::string_view kPicture =
    "a picture; recognise its text first, with tesseract for example";
constexpr std::string_view kFeather =
    "an Arrow or Feather file; in Python, pass pandas.read_feather(path) to ldatrain.LDA().fit, or "
    "save it as CSV";
constexpr std::array<Signature, 21> kSignatures = {{
    {"%PDF-", "a PDF; extract its text first, with pdftotext for example"},
    {kZipStart, "a Word document; save it as plain text", "word/document"},
    {kZipStart, "an Excel workbook; save the sheet as CSV UTF-8", "xl/workbook"},
    {kZipStart, "an Excel workbook; save the sheet as CSV UTF-8", "xl/worksheets"},
    {kZipStart, "an OpenDocument file; save it as CSV or plain text", "vnd.oasis.opendocument"},
    {kZipStart, "a zip archive; unzip it and give the folder"},
    {"\xd0\xcf\x11\xe0",
     "an old Excel or Word file, or one with a password; save it as .xlsx or .docx, with no "
     "password"},
    {"{\\rtf", "rich text (RTF); save it as plain text"},
    {"7z\xbc\xaf", "a 7-Zip archive; unpack it and give the folder"},
    {"Rar!\x1a", "a RAR archive; unpack it and give the folder"},
    {"PAR1\x15",
     "a Parquet file; in Python, pass pandas.read_parquet(path) to ldatrain.LDA().fit, or save it "
     "as CSV"},
    {"ARROW1\0"sv, kFeather},
    {"FEA1\0"sv, kFeather},
    {"SQLite format 3\0"sv, "an SQLite database; export the table as CSV"},
    {"\xac\xed\0\5"sv, "a Java object, as MALLET's import writes; give the text that was imported"},
    {"\x80\4\x95", "a Python pickle; write the texts as JSON Lines"},
    {"\x89HDF\r\n",
     "an HDF5 file, such as AnnData's .h5ad or Cell Ranger's .h5; in Python, pass its path to "
     "ldatrain.LDA().fit, or give Cell Ranger's folder with matrix.mtx"},
    {"\x89PNG", kPicture},
    {"\xff\xd8\xff", kPicture},
    {"GIF89a", kPicture},
    {"II*\0"sv, kPicture},
}};

}  // namespace

std::string_view binary_kind(std::string_view head) {
  for (const Signature& signature : kSignatures) {
    if (head.starts_with(signature.start) && head.find(signature.holds) != std::string_view::npos) {
      return signature.kind;
    }
  }
  return is_tar(head) ? "a tar archive; unpack it and give the folder" : "";
}

bool has_binary_suffix(const std::filesystem::path& path) {
  constexpr std::string_view kSuffixes =
      ".pdf .doc .docx .xls .xlsx .xlsb .ppt .pptx .odt .ods .odp .rtf .epub .zip .tar .tgz .7z "
      ".rar .png .jpg .jpeg .gif .tif .tiff .svg .webp .ico .mp3 .mp4 .wav .parquet .pkl .npy .npz "
      ".feather .arrow .db .sqlite .lda .index ";
  const std::string suffix = ascii_lower(path.extension().string());
  return !suffix.empty() && kSuffixes.find(suffix + ' ') != std::string_view::npos;
}

}  // namespace ldatrain::corpus
