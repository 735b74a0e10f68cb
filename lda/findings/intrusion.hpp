#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

/// The word and topic intrusion tasks of Chang et al. (2009), in which a reader picks the choice
/// that does not belong. docs/guides/findings.md has the method.
namespace ldatrain::lda {

/// Writes words.tsv, topics.tsv if the study has excerpts, and key.tsv with the intruders. Throws
/// InputError if one of them exists, or the model has too few topics or words for any item.
void write_intrusion_sheets(const Study& study, std::uint64_t seed,
                            const std::filesystem::path& folder);

/// How often the answers in `sheets` find the intruders of `key`: for each task, and then for each
/// of its topics. Throws InputError, with the file and the line, for an unknown item or answer.
ResultTable score_intrusion(const std::filesystem::path& key,
                            std::span<const std::filesystem::path> sheets);

}  // namespace ldatrain::lda
