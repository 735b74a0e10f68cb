#pragma once

#include <zlib.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// Writers of small archives, office files and PDFs, which share no code with the readers.
namespace ldatrain::testing {

/// Names, with their bytes.
using Entries = std::vector<std::pair<std::string, std::string>>;

/// A raw deflate stream, or a gzip file.
inline std::string deflated(std::string bytes, bool as_gzip = false) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, as_gzip ? 31 : -15, 8, Z_DEFAULT_STRATEGY);
  std::string out(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = static_cast<uInt>(out.size());
  deflate(&stream, Z_FINISH);
  out.resize(stream.total_out);
  deflateEnd(&stream);
  return out;
}

struct ZipOptions {
  bool compress = true;
  std::uint16_t flags = 0x800;      ///< 0x800: the names are UTF-8. 1: encrypted.
  std::uint32_t declared_size = 0;  ///< Of each entry, if not its true size.
};

inline std::string zip_of(const Entries& entries, ZipOptions options = {}) {
  const auto little = [](std::uint64_t value, int bytes) {
    std::string out;
    for (; bytes > 0; --bytes, value >>= 8) out += static_cast<char>(value & 255);
    return out;
  };
  std::string files;
  std::string directory;
  for (const auto& [name, bytes] : entries) {
    const std::string packed = options.compress ? deflated(bytes) : bytes;
    std::string header = little(20, 2) + little(options.flags, 2);
    header += little(options.compress ? 8 : 0, 2) + little(0x210000, 4);
    header += little(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()), 4);
    header += little(packed.size(), 4);
    header += little(options.declared_size > 0 ? options.declared_size : bytes.size(), 4);
    header += little(name.size(), 4);
    directory.append("PK\1\2" + little(20, 2)).append(header);
    directory.append(little(0, 10) + little(files.size(), 4)).append(name);
    files.append("PK\3\4").append(header).append(name).append(packed);
  }
  return files + directory + "PK\5\6" + little(0, 4) + little(entries.size(), 2) +
         little(entries.size(), 2) + little(directory.size(), 4) + little(files.size(), 4) +
         little(0, 2);
}

/// An entry whose bytes are "->NAME" is a symbolic link.
inline std::string tar_of(const Entries& entries) {
  const auto octal = [](std::size_t value, std::size_t digits) {
    std::string out(digits, '0');
    for (; digits > 0; value /= 8) out[--digits] = static_cast<char>('0' + (value % 8));
    return out;
  };
  std::string tar;
  for (const auto& [name, bytes] : entries) {
    const bool is_link = bytes.starts_with("->");
    std::string header(512, '\0');
    const auto put = [&](std::size_t at, std::string_view text) {
      text.copy(&header[at], text.size());
    };
    put(0, name);
    put(100, "0000644");
    put(124, octal(is_link ? 0 : bytes.size(), 11));
    put(148, "        ");
    put(156, is_link ? "2" + bytes.substr(2) : "0");
    put(257, "ustar");
    put(263, "00");
    std::size_t sum = 0;
    for (const char c : header) sum += static_cast<std::uint8_t>(c);
    put(148, octal(sum, 7));
    tar += header;
    if (!is_link) tar += bytes + std::string((512 - (bytes.size() % 512)) % 512, '\0');
  }
  return tar + std::string(1024, '\0');
}

inline std::string relation_xml(const std::string& id, const std::string& type,
                                const std::string& target) {
  return "<Relationship Id='" + id + "' Type='http://x/" + type + "' Target='" + target + "'/>";
}

struct XlsxParts {
  Entries sheets;  ///< Each name, which may go on with more attributes, and the XML of its rows.
  std::string strings = {};
  std::string styles = {};
  std::string settings = {};
};

inline Entries xlsx_entries(const XlsxParts& parts) {
  Entries entries = {
      {"[Content_Types].xml", "<Types/>"},
      {"_rels/.rels", "<R>" + relation_xml("a", "officeDocument", "xl/workbook.xml") + "</R>"},
      {"xl/sharedStrings.xml", "<sst>" + parts.strings + "</sst>"},
      {"xl/styles.xml", "<styleSheet>" + parts.styles + "</styleSheet>"}};
  std::string sheets;
  std::string relations;
  for (const auto& [name, rows] : parts.sheets) {
    const std::string id = "s" + std::to_string(entries.size());
    sheets.append("<sheet name='").append(name).append("' r:id='").append(id).append("'/>");
    relations += relation_xml(id, "worksheet", "worksheets/" + id + ".xml");
    entries.emplace_back(
        "xl/worksheets/" + id + ".xml",
        "<?xml version='1.0'?><worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  entries.emplace_back("xl/workbook.xml", "<workbook>" + parts.settings + "<sheets>" + sheets +
                                              "</sheets></workbook>");
  entries.emplace_back("xl/_rels/workbook.xml.rels", "<R>" + relations + "</R>");
  return entries;
}

/// The XML of rows of inline strings.
inline std::string xlsx_rows(const std::vector<std::vector<std::string>>& rows) {
  std::string xml;
  for (const auto& row : rows) {
    xml += "<row>";
    for (const std::string& cell : row) xml += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
    xml += "</row>";
  }
  return xml;
}

inline Entries docx_entries(const std::string& body, const std::string& footnotes = {}) {
  return {
      {"[Content_Types].xml", "<Types/>"},
      {"_rels/.rels", "<R>" + relation_xml("a", "officeDocument", "/word/document2.xml") + "</R>"},
      {"word/document2.xml", "<w:document><w:body>" + body + "</w:body></w:document>"},
      {"word/_rels/document2.xml.rels",
       "<R>" + relation_xml("a", "footnotes", "notes.xml") + "</R>"},
      {"word/notes.xml", "<w:footnotes>" + footnotes + "</w:footnotes>"}};
}

/// `kind` is "text" or "spreadsheet".
inline Entries odf_entries(const std::string& kind, const std::string& body,
                           const std::string& styles = {}) {
  return {
      {"mimetype", "application/vnd.oasis.opendocument." + kind},
      {"content.xml", "<office:document-content>" + styles + "<office:body><office:" + kind + ">" +
                          body + "</office:" + kind + "></office:body></office:document-content>"}};
}

/// One page with a line of text. `trailer` has more entries for the trailer's dictionary.
inline std::string pdf_of(const std::string& line, const std::string& trailer = {}) {
  const std::string page = "BT /F 12 Tf 50 700 Td (" + line + ") Tj ET";
  const std::array<std::string, 4> objects = {
      "<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>",
      "<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R"
      "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
      "<</Length " + std::to_string(page.size()) + ">>stream\n" + page + "\nendstream"};
  std::string pdf = "%PDF-1.4\n";
  std::string table = "xref\n0 5\n0000000000 65535 f \n";
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const std::string offset = std::to_string(pdf.size());
    table += std::string(10 - offset.size(), '0') + offset + " 00000 n \n";
    pdf += std::to_string(i + 1) + " 0 obj\n" + objects.at(i) + "\nendobj\n";
  }
  return pdf + table + "trailer\n<</Size 5/Root 1 0 R" + trailer + ">>\nstartxref\n" +
         std::to_string(pdf.size()) + "\n%%EOF\n";
}

}  // namespace ldatrain::testing
