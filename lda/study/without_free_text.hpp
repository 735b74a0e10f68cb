#pragma once

#include "corpus/base/documents.hpp"

namespace ldatrain::lda {

/// A typed column, for output.excerpts: false. A level that fewer than three documents share may be
/// something that a person wrote, so it becomes a number, such as #17. A value that is no level,
/// number or date is left out. The members of `team` call it together.
corpus::Column without_free_text(corpus::Column column, const corpus::Team& team);

}  // namespace ldatrain::lda
