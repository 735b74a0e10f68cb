#pragma once

#include <string>
#include <string_view>

#include "lda/model/model.hpp"

namespace ldatrain::cli {

/// The topics, one a line, for people to read. With a `limit`, only that many of the largest.
std::string describe_topics(const lda::Model& model, std::size_t words, std::size_t limit = 0);
std::string describe_topics(const lda::Model& model, std::span<const lda::TopicSummary> topics,
                            std::size_t limit = 0);

void print(std::string_view text);

}  // namespace ldatrain::cli
