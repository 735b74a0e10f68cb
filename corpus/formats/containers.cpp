#include "corpus/formats/containers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>
#include <utility>
#include <variant>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/archive.hpp"
#include "corpus/bytes/binary_kinds.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/formats/office/office_file.hpp"
#include "corpus/formats/office/pdf.hpp"
#include "corpus/formats/office/plain_text.hpp"
#include "corpus/formats/office/sheet_choice.hpp"
#include "corpus/formats/office/web_page.hpp"
#include "corpus/formats/office/xml.hpp"
#include "corpus/formats/table_records.hpp"
#include "corpus/formats/table_row.hpp"

namespace ldatrain::corpus {
namespace {

class ContentsOpener {
 public:
  ContentsOpener(const std::filesystem::path& path, Format format, std::string id,
                 const Source& source)
      : path_(path),
        name_(display_name(path)),
        format_(format),
        id_(std::move(id)),
        source_(source) {}

  OpenInput open() const {
    auto bytes =
        std::make_unique<Lookahead>(decompress(open_file(path_), name_, source_.max_expansion));
    const std::string_view head = bytes->head();
    if (is_zip(head)) return open_package(seekable(path_, *bytes));
    // Some programs write a few bytes before the header.
    if (head.starts_with("%PDF-") ||
        (format_ == Format::kPdf && head.substr(0, 1024).find("%PDF-") != std::string_view::npos)) {
      const Extent pdf = seekable(path_, *bytes);
      Allowance allowance = allowance_of(pdf);
      return of_text(pdf_text(pdf, name_, allowance), Format::kPdf);
    }
    if (binary_kind(head).empty()) {
      refuse_false_name(head);
      const bool may_be_mail = source_.format == Format::kAuto && source_.finds_exports &&
                               (format_ == Format::kAuto || format_ == Format::kDir);
      if (format_ == Format::kMail || (may_be_mail && is_mbox(head))) {
        OpenInput input = of_text("", Format::kMail);
        input.mail = std::move(bytes);
        return input;
      }
      const bool is_open = format_ == Format::kAuto || format_ == Format::kDir;
      if (format_ == Format::kHtml || (is_open && is_web_page(head))) return open_page(*bytes);
    }
    // Some programs export a table of plain text under the name of a workbook.
    return {LineReader(std::move(bytes), name_, source_.encoding.value_or(""), "corpus.encoding"),
            is_workbook(format_) ? Format::kAuto : format_, id_};
  }

 private:
  void refuse_false_name(std::string_view head) const {
    if (is_document(format_) && format_ != Format::kHtml) {
      throw NotText(fmt::format("{}: the content is not that of a .{} file; copy or save it again",
                                name_, format_info(format_).name));
    }
    const bool named_as_workbook =
        is_workbook(format_) || ascii_lower(path_.extension().string()) == ".xls";
    if (named_as_workbook && head.substr(0, 8).find('<') != std::string_view::npos) {
      throw NotText(name_ + ": this is HTML or XML under the name of a workbook; save it as .xlsx");
    }
  }

  Allowance allowance_of(const Extent& bytes) const {
    return {name_, is_file(path_) ? size_of_file(path_) : bytes.size, source_.max_expansion};
  }

  OpenInput of_text(std::string text, Format format) const {
    make_plain(text);
    // The mark keeps the text's own start from being taken for a signature.
    return {LineReader(extent_of_bytes("\xef\xbb\xbf" + text).open(), name_, "UTF-8", {}),
            format_ == Format::kLines ? format_ : format, id_};
  }

  OpenInput open_page(ByteStream& stream) const {
    const Extent bytes = extent_of_stream(stream);
    require_xml_size(bytes.size, name_);
    const std::string page = decode_web_page(bytes.head(bytes.size), source_.encoding.value_or(""));
    // With this start, even a fragment is evidently HTML when its markup is to be dropped.
    return of_text(is_web_page(page) ? page : "<!doctype html>" + page, Format::kHtml);
  }

  OpenInput open_package(const Extent& zip) const {
    if (!is_package(list_zip(zip, name_))) {
      throw NotText(name_ + ": this is a zip archive; give it alone, or end its name with .zip");
    }
    Allowance allowance = allowance_of(zip);
    const Package package(
        Unarchiver(allowance, std::make_shared<Spool>()).unzip(zip, name_, is_xml_part), name_);
    const bool is_odf = package.has("content.xml");
    OfficeFile file = read_office_file(package, allowance);
    if (auto* const text = std::get_if<std::string>(&file)) {
      return of_text(std::move(*text), is_odf ? Format::kOdt : Format::kDocx);
    }
    auto& book = std::get<Workbook>(file);
    const std::size_t sheet = choose_sheet(book, name_, source_.sheet, source_.trained_on.sheet);
    std::string sheet_name = book.sheets[sheet].name;
    const Format own = is_odf ? Format::kOds : Format::kXlsx;
    return {LineReader(sheet_as_csv(std::move(book), sheet, allowance), name_, "UTF-8", {}),
            is_counted(format_) || source_.format == Format::kDir ? format_ : own, id_,
            std::move(sheet_name)};
  }

  const std::filesystem::path& path_;
  std::string name_;
  Format format_;
  std::string id_;
  const Source& source_;
};

class SheetRows final : public RowSource {
 public:
  SheetRows(LineReader lines, std::string sheet)
      : lines_(std::move(lines)), sheet_(std::move(sheet)) {}

  bool next(Row& row) override {
    for (std::string_view text; lines_.next(text);) {
      if (parser_.feed(text) != RowParser::Result::kComplete) continue;
      row.swap(parser_.fields());
      ++rows_;
      return true;
    }
    return false;
  }
  std::string name() const override { return lines_.name(); }
  std::uint64_t line() const override { return rows_; }
  std::string describe() const override { return "a workbook, sheet " + in_quotes(sheet_); }
  Fields place() const override { return {.sheet = sheet_}; }

 private:
  LineReader lines_;
  std::string sheet_;
  RowParser parser_{Dialect()};
  std::uint64_t rows_ = 0;
};

}  // namespace

OpenInput open_contents(const std::filesystem::path& path, Format format, std::string id,
                        const Source& source) try {
  return ContentsOpener(path, format, std::move(id), source).open();
} catch (const std::bad_alloc&) {
  throw InputError(display_name(path) +
                   ": there is not enough memory to unpack it; save it as CSV or plain text");
}

std::unique_ptr<RecordReader> read_sheet(OpenInput input, const Source& source) {
  return read_rows(std::make_unique<SheetRows>(std::move(input.lines), std::move(input.sheet)),
                   source);
}

}  // namespace ldatrain::corpus
