#pragma once

#include <memory>

#include "corpus/exports/layout.hpp"
#include "corpus/formats/format.hpp"

namespace ldatrain::corpus {

/// The known layout of a running text, or null. It may put another reader of the same lines into
/// `input`.
const Layout* find_layout(OpenInput& input);

/// The documents of `input`, as `layout` cuts them.
std::unique_ptr<RecordReader> read_layout(OpenInput input, Layout layout);

/// The documents of `reader`, after `patterns` have taken their fields, as Layout::fields do.
std::unique_ptr<RecordReader> with_field_patterns(std::unique_ptr<RecordReader> reader,
                                                  std::vector<std::string> patterns);

}  // namespace ldatrain::corpus
