#pragma once

#include <string_view>

#include "corpus/formats/office/package.hpp"
#include "corpus/formats/office/workbook.hpp"

namespace ldatrain::corpus {

/// The values of an Excel workbook, whose list of sheets is in the part `main`. A formula gives its
/// stored result, and an error such as #N/A is blank.
Workbook read_xlsx(const Package& package, std::string_view main);

}  // namespace ldatrain::corpus
