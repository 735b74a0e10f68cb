#pragma once

#include <memory>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/formats/fields/row_source.hpp"
#include "corpus/formats/record_reader.hpp"
#include "corpus/formats/source.hpp"

/// Turns rows of any origin into documents.
namespace ldatrain::corpus {

/// Finds the header, the text and the id from a sample of the rows. The other columns are metadata.
/// Throws NotText if no column has text.
std::unique_ptr<RecordReader> read_rows(std::unique_ptr<RowSource> rows, const Source& source);

/// The same for a table in memory, which must outlive the reader. Every row is a document.
std::unique_ptr<RecordReader> read_columns(const std::vector<Column>& columns,
                                           const Source& source);

}  // namespace ldatrain::corpus
