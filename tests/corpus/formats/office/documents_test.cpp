#include <cstdlib>

#include "tests/support/containers.hpp"
#include "tests/support/source.hpp"

namespace ldatrain::corpus {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using testing::mentions;
using testing::pdf_of;
using testing::zip_of;

class LaidOutDocuments : public testing::WithSource {
 protected:
  static std::string docx(const std::string& text) {
    return zip_of(testing::docx_entries("<w:p><w:r><w:t>" + text + "</w:t></w:r></w:p>"));
  }
  static std::string odt(const std::string& body) {
    return zip_of(testing::odf_entries("text", body));
  }
};

TEST_F(LaidOutDocuments, WordGivesWhatAReaderSees) {
  const std::string body =
      "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>fo</w:t></w:r>\n<w:r><w:softHyphen/"
      "><w:t>x</w:t>"
      "<w:tab/><w:t>e</w:t><w:noBreakHyphen/><w:t>mail</w:t><w:br/></w:r>"
      "<w:del><w:r><w:delText>deleted</w:delText></w:r></w:del><w:moveFrom><w:r><w:t>moved</w:t></"
      "w:r></w:moveFrom>"
      "<w:r><w:instrText>ADDIN "
      "ZOTERO</w:instrText></w:r><w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r>"
      "<w:ins><w:r><w:t>new</w:t></w:r></"
      "w:ins><w:r><mc:AlternateContent><mc:Choice><wp:posOffset>12</wp:posOffset>"
      "<w:p><w:t>box</w:t></w:p></mc:Choice><mc:Fallback><w:p><w:t>box</w:t></w:p></mc:Fallback></"
      "mc:AlternateContent></w:r></w:p>"
      "<w:tbl><w:tr><w:tc><w:p><w:t>left</w:t></w:p></w:tc><w:tc><w:p><w:t>right</w:t></w:p></"
      "w:tc></w:tr></w:tbl>";
  EXPECT_EQ(lines_of("a.docx", zip_of(testing::docx_entries(body, "<w:p><w:t>note</w:t></w:p>"))),
            "fox e-mail\nnew\nbox\nleft\nright\nnote\n");
}

TEST_F(LaidOutDocuments, OpenDocumentGivesWhatAReaderSees) {
  EXPECT_EQ(lines_of("a.odt", odt("<text:tracked-changes><text:p>deleted</text:p></"
                                  "text:tracked-changes><text:h>Title</text:h>"
                                  "<text:p><text:span>fo</text:span>x<text:s/><text:span>red</"
                                  "text:span> <text:span>den</text:span>"
                                  "<office:annotation><text:p>comment</text:p></"
                                  "office:annotation><text:note><text:note-citation>1"
                                  "</text:note-citation><text:note-body><text:p>note</text:p></"
                                  "text:note-body></text:note>end</text:p>")),
            "Title\nfox red den\nnote\nend\n");
}

TEST_F(LaidOutDocuments, EachKindIsOneDocumentWhereverItIs) {
  const testing::Entries files = {{"a.docx", docx("red fox")},
                                  {"b.html", "<p>blue</p>\n<p>j&auml;y</p>"},
                                  {"c.odt", odt("<text:p>grey</text:p><text:p>owl</text:p>")},
                                  {"d.pdf", pdf_of("green frog")}};
  const std::vector<std::string> expected = {"a.docx: red fox", "b.html: blue jäy",
                                             "c.odt: grey owl", "d.pdf: green frog"};
  for (std::size_t i = 0; i < files.size(); ++i) {
    const auto& [name, bytes] = files[i];
    const auto same_words = ElementsAre(EndsWith(expected[i].substr(name.size())));
    EXPECT_THAT(documents_at(write("in/" + name, bytes)), ElementsAre(expected[i]));
    EXPECT_THAT(documents_at(write(name + ".gz", testing::deflated(bytes, true))), same_words);
    EXPECT_THAT(documents_piped(name == "b.html" ? "<!DOCTYPE html>\n" + bytes : bytes),
                same_words);
  }
  write("in/~$a.docx", "lock");
  EXPECT_EQ(documents_at(folder() / "in"), expected);
  EXPECT_EQ(documents_at(folder() / "in/*"), expected);
  EXPECT_EQ(documents_at(write("in.zip", zip_of(files))), expected);
}

TEST_F(LaidOutDocuments, ParagraphsCanBeDocuments) {
  source.format = Format::kLines;
  EXPECT_THAT(documents_at(write("a.odt", odt("<p>red fox</p><p/><p>jay</p>"))),
              ElementsAre("1: red fox", "2: jay"));
}

TEST_F(LaidOutDocuments, APageIsReadInItsCharset) {
  EXPECT_THAT(
      lines_of(
          "a.html",
          "<META http-equiv=Content-Type content='text/html; charset=KOI8-R'>\xcc\xc9\xd3\xc1"),
      EndsWith("лиса\n"));
  EXPECT_THAT(lines_of("a.html", "<meta charset=\"iso-8859-1\">c\x9cur"), EndsWith("cœur\n"));
  EXPECT_THAT(lines_of("a.html", "<meta charset=\"iso-8859-1\">cœur"), EndsWith("cœur\n"));
  EXPECT_THAT(lines_of("a.html", "<meta charset=utf-8>a caf\xe9"), EndsWith("café\n"));
  EXPECT_THAT(lines_of("a.html", std::string("\xff\xfen\0\xe9\0", 6)), EndsWith(">né\n"));
}

TEST_F(LaidOutDocuments, APageOnEachLineIsManyDocuments) {
  EXPECT_THAT(documents_at(write("a.txt", "<html><p>fox</p></html>\n<html><p>jay</p></html>\n")),
              ::testing::SizeIs(2));
}

TEST_F(LaidOutDocuments, AScanKeepsItsRowAndIsNamed) {
  write("in/a.pdf", pdf_of("red fox"));
  write("in/broken.pdf", "%PDF-1.4\nnothing");
  write("in/scan.pdf", pdf_of("12"));
  EXPECT_THAT(documents_at(folder() / "in"), ElementsAre("a.pdf: red fox", "scan.pdf:"));
  EXPECT_THAT(log.str(),
              mentions("scan.pdf: the PDF has no text", "OCR", "broken.pdf: the PDF is damaged"));
}

TEST_F(LaidOutDocuments, WhatCannotBeReadSaysWhy) {
  const std::string key = "(" + std::string(32, 'k') + ")";
  EXPECT_THAT(
      refusal_of("a.pdf", pdf_of("fox", "/ID[(a)(a)]/Encrypt<</Filter/Standard/V 1/R 2/P -1/O" +
                                            key + "/U" + key + ">>")),
      mentions("a.pdf", "encrypted"));
  EXPECT_THAT(refusal_of("a.pdf", "<html>404"), mentions("a.pdf", "not that of a .pdf"));
  EXPECT_THAT(refusal_of("a.docx", "\xd0\xcf\x11\xe0"), mentions("a.docx", "password"));
  EXPECT_THAT(
      refusal_of("a.odt", zip_of({{"content.xml", "?"},
                                  {"META-INF/manifest.xml", "<m><m:encryption-data/></m>"}})),
      mentions("a.odt", "password"));
  EXPECT_THAT(refusal_of("a.odp", zip_of(testing::odf_entries("presentation", ""))),
              mentions("presentation", "save it as PDF"));
  std::string opened;
  std::string closed;
  for (int i = 0; i < 100'000; ++i) {
    opened += "<a>";
    closed += "</a>";
  }
  EXPECT_THAT(refusal_of("a.odt", odt(opened + closed)), mentions("a.odt", "nested deeper"));
}

// NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs
TEST_F(LaidOutDocuments, WithoutPdftotextEvenAFolderIsRefused) {
  write("in/a.txt", "red fox");
  write("in/b.pdf", pdf_of("jay"));
  const char* const found = std::getenv("PATH");
  const std::string path = found != nullptr ? found : "";
  setenv("PATH", folder().c_str(), 1);
  const std::string message = testing::refusal([&] { load_path(folder() / "in"); });
  setenv("PATH", path.c_str(), 1);
  EXPECT_THAT(message, mentions("b.pdf", "pdftotext", "poppler-utils"));
}
// NOLINTEND(concurrency-mt-unsafe)

TEST_F(LaidOutDocuments, WhatAccompaniesACorpusIsPassedOver) {
  write("site/a.html", "<p>fox</p>");
  write("site/a_files/frame.html", "<p>advert</p>");
  write("site/style.css", "body {}");
  EXPECT_THAT(documents_at(folder() / "site"), ElementsAre("a.html: fox"));
  write("table/a.csv", "id,text\nx,red fox\n");
  write("table/a.xlsx",
        zip_of(testing::xlsx_entries({{{"A", testing::xlsx_rows({{"text"}, {"red fox"}})}}})));
  EXPECT_THAT(documents_at(folder() / "table"), ElementsAre("x: red fox"));
  write("table/paper.pdf", pdf_of("about the data"));
  EXPECT_THAT(documents_at(folder() / "table"), ElementsAre("x: red fox"));
  for (const std::string name : {"converted/a", "converted/b"}) {
    write(name + ".pdf", pdf_of("fox"));
    write(name + ".txt", "fox");
  }
  EXPECT_THAT(documents_at(folder() / "converted"), ElementsAre("a.txt: fox", "b.txt: fox"));
  EXPECT_THAT(log.str(), HasSubstr("'a.pdf', 'b.pdf'"));
}

}  // namespace
}  // namespace ldatrain::corpus
