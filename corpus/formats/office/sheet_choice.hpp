#pragma once

#include <cstddef>
#include <string>

#include "corpus/formats/office/workbook.hpp"

namespace ldatrain::corpus {

/// The index of the sheet that `named` gives by its name, or by its number from 1. If that is
/// empty: the sheet `trained_on` if there is one, or else the one with the most text in a column.
/// Warns when that choice is close. Messages call the workbook `file`.
std::size_t choose_sheet(const Workbook& book, const std::string& file, const std::string& named,
                         const std::string& trained_on);

}  // namespace ldatrain::corpus
