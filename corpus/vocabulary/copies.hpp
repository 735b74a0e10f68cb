#pragma once

#include <span>
#include <vector>

#include "corpus/base/documents.hpp"
#include "corpus/base/removals.hpp"

namespace ldatrain::corpus {

/// For each of this member's documents, whether it repeats an earlier one of the team. An exact
/// copy has the same kept words; a near copy shares about three quarters of its triples of words. A
/// few words are never a copy. All members call it together.
std::vector<Copy> find_copies(const Corpus& corpus, int threads);

CopyCounts count_copies(std::span<const Copy> copies, const Team& team);

}  // namespace ldatrain::corpus
