#pragma once

#include <string_view>

#include "corpus/base/documents.hpp"
#include "lda/model/document_topics.hpp"

namespace ldatrain::lda {

/// The table of whole sources, in the layout of doc_topics.tsv.
inline constexpr std::string_view kSourceSharesFileName = "source_topics.tsv";

/// The topics of each of `sources`: the tokens of all its `passages`, taken as one document.
DocumentTopics source_topics(const DocumentTopics& passages, const corpus::Sources& sources);

}  // namespace ldatrain::lda
