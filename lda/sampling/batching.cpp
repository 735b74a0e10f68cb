#include "lda/sampling/batching.hpp"

#include <algorithm>
#include <functional>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {

std::vector<std::vector<Piece>> cut_batches(const Corpus& corpus, Range documents,
                                            Batching batching, int threads) {
  const std::uint32_t batches = batching.batches;
  std::vector<std::vector<Piece>> all(batches);
  corpus::parallel_for(batches, threads, [&](std::size_t batch, std::size_t) {
    std::vector<Piece> pieces;
    for_each_piece(corpus, documents, batching, [&](std::size_t its_batch, Piece piece) {
      if (its_batch == batch) pieces.push_back(piece);
    });
    std::ranges::stable_sort(pieces, std::greater(), &Piece::size);
    pieces.shrink_to_fit();
    all[batch] = std::move(pieces);
  });
  return all;
}

}  // namespace ldatrain::lda
