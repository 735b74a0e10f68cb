#pragma once

#include <cstdint>
#include <vector>

#include "lda/base/ranges.hpp"
#include "lda/model/state.hpp"

/// A sweep takes the tokens in batches. Word counts are frozen during a batch, so its documents can
/// be drawn in parallel.
namespace ldatrain::lda {

/// A document is cut into equal pieces, as few as keep each within `longest_piece` tokens, but no
/// more than there are batches. Piece s of the team's document d is in batch (d + s) mod `batches`.
struct Batching {
  std::uint32_t batches = kBatches;
  std::uint32_t longest_piece = kMaxGroupTokens;

  std::uint32_t pieces_of(std::uint64_t size) const {
    return static_cast<std::uint32_t>(
        std::min<std::uint64_t>((size + longest_piece - 1) / longest_piece, batches));
  }
};

/// Some tokens of one document, which are drawn one after another.
struct Piece {
  std::uint32_t document;  ///< Counted from the first of the documents that were cut.
  std::uint32_t begin;     ///< In the document.
  std::uint32_t size;
};

/// Calls `visit(batch, piece)` for each piece of these documents, in their order. None is empty.
template <class Visit>
void for_each_piece(const Corpus& corpus, Range documents, Batching batching, const Visit& visit) {
  for (std::size_t d = documents.begin; d < documents.end; ++d) {
    const std::uint64_t size = corpus.document(d).size();
    const std::uint64_t count = batching.pieces_of(size);
    for (std::uint64_t s = 0; s < count; ++s) {
      const auto begin = static_cast<std::uint32_t>(size * s / count);
      const auto end = static_cast<std::uint32_t>(size * (s + 1) / count);
      visit((corpus.first_document + d + s) % batching.batches,
            Piece{static_cast<std::uint32_t>(d - documents.begin), begin, end - begin});
    }
  }
}

/// For each batch, its pieces of these documents. The longest come first.
std::vector<std::vector<Piece>> cut_batches(const Corpus& corpus, Range documents,
                                            Batching batching, int threads);

}  // namespace ldatrain::lda
