#include "corpus/formats/office/office_file.hpp"

#include <algorithm>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/office/document_text.hpp"
#include "corpus/formats/office/ods.hpp"
#include "corpus/formats/office/xlsx.hpp"
#include "corpus/formats/office/xml.hpp"

namespace ldatrain::corpus {
namespace {

/// The first element of `part` that has one of `names`; empty if there is none.
std::string first_element(const Package& package, std::string_view part,
                          std::vector<std::string_view> names) {
  XmlElements elements(package.part(part).open(), package.name_of(part), {}, std::move(names));
  return std::string(local_name(elements.next()));
}

/// The name of the element in OpenDocument's body. The styles before it have a <text> too.
std::string kind_of_body(const Package& package) {
  XmlElements elements(package.part("content.xml").open(), package.name_of("content.xml"), {},
                       {"body", "spreadsheet", "text", "presentation", "drawing"});
  while (const pugi::xml_node element = elements.next()) {
    if (local_name(element) == "body") return std::string(local_name(elements.next()));
  }
  return {};
}

std::string main_part(const Package& package) {
  for (const Relation& relation : package.relations("")) {
    if (relation.type == "officeDocument") return relation.part;
  }
  for (const char* usual : {"xl/workbook.xml", "word/document.xml"}) {
    if (package.has(usual)) return usual;
  }
  return {};
}

}  // namespace

OfficeFile read_office_file(const Package& package, Allowance& allowance) {
  const std::string main = main_part(package);
  if (main.ends_with(".bin")) {
    throw NotText(package.name() + ": this is a binary workbook (.xlsb); save it as .xlsx");
  }
  if (!main.empty()) {
    const std::string root = first_element(package, main, {"workbook", "document", "presentation"});
    if (root == "workbook") return read_xlsx(package, main);
    if (root == "document") return docx_text(package, main);
  } else if (package.has("content.xml")) {
    constexpr std::string_view kManifest = "META-INF/manifest.xml";
    if (package.has(kManifest) && !first_element(package, kManifest, {"encryption-data"}).empty()) {
      throw NotText(package.name() + ": the file has a password; save it with none");
    }
    const std::string body = kind_of_body(package);
    if (body == "spreadsheet") return read_ods(package, allowance);
    if (body == "text") return odt_text(package);
  }
  throw NotText(package.name() +
                ": this is a presentation, an e-book or another kind that cannot be read; save it "
                "as PDF, .docx or plain text");
}

}  // namespace ldatrain::corpus
