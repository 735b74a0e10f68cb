#pragma once

#include <string>

#include "lda/model/document_topics.hpp"
#include "lda/model/model.hpp"

namespace ldatrain::lda {

inline constexpr std::string_view kLabelRanksHeader = "id\tlabels\tshares\n";

/// A row for each document: its `count` best labels, and their topics' proportions, each list
/// separated by ";". Throws InputError unless the model has labels.
std::string label_ranks(const Model& model, const DocumentTopics& documents, std::size_t count);

/// The topics that belong to labels, rising. Throws InputError if there are none.
std::vector<Topic> label_topics(const Model& model);

}  // namespace ldatrain::lda
