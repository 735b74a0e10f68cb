#pragma once

#include <string>
#include <variant>

#include "corpus/formats/office/package.hpp"
#include "corpus/formats/office/workbook.hpp"

namespace ldatrain::corpus {

/// The text of a word processor's document, or the cells of a workbook.
using OfficeFile = std::variant<std::string, Workbook>;

/// Reads a .docx, .odt, .xlsx or .ods file, told apart by their parts. Throws NotText for any other
/// package, and for a damaged or encrypted one.
OfficeFile read_office_file(const Package& package, Allowance& allowance);

}  // namespace ldatrain::corpus
