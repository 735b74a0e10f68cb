#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "lda/model/document_topics.hpp"

namespace ldatrain::lda {

/// Reads doc_topics.tsv in either layout, or doc_topics.npy and the ids beside it. Throws
/// InputError if it is damaged or does not fit.
///
/// The file lacks the documents' lengths. They are taken from `token_offsets`, if there are any.
/// Otherwise each is the least that gives its row from whole counts or, failing that, from any.
/// With `are_counted`, every row must come from whole counts at its given length. If the
/// table is a mean over `samples`, it is the sums over them that are whole.
DocumentTopics read_document_topics(const std::filesystem::path& path, const Priors& priors,
                                    std::span<const std::uint64_t> token_offsets = {},
                                    bool are_counted = false, std::uint32_t samples = 1);

}  // namespace ldatrain::lda
