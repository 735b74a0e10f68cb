#pragma once

#include "corpus/formats/office/package.hpp"
#include "corpus/formats/office/workbook.hpp"

namespace ldatrain::corpus {

/// The values of an OpenDocument spreadsheet. Repeated cells are taken from `allowance`.
Workbook read_ods(const Package& package, Allowance& allowance);

}  // namespace ldatrain::corpus
