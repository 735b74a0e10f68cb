#pragma once

#include <string>

#include "corpus/bytes/allowance.hpp"
#include "corpus/bytes/spool.hpp"

namespace ldatrain::corpus {

/// The text of a PDF, from the program pdftotext, which must be on the PATH. Throws NotText if the
/// file, which messages call `name`, is damaged or encrypted.
std::string pdf_text(const Extent& pdf, const std::string& name, Allowance& allowance);

}  // namespace ldatrain::corpus
