#include "lda/holdout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "corpus/error.hpp"
#include "lda/sampler_math.hpp"

namespace ldatrain::lda {

Holdout hold_out(Corpus& corpus, double share, std::uint64_t seed) {
  Holdout held;
  if (share == 0) return held;
  std::vector<std::size_t>& places = held.places;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    if (!corpus.document(d).empty()) places.push_back(d);
  }
  const auto count =
      std::max<std::size_t>(1, std::llround(share * static_cast<double>(places.size())));
  if (count >= places.size()) {
    throw corpus::InputError(
        fmt::format("train.holdout is {}, which leaves none of the {} documents with words to "
                    "train on; lower it",
                    share, places.size()));
  }
  const Random random = stream(seed, 0, Purpose::kHoldout);
  std::ranges::nth_element(places, places.begin() + static_cast<std::ptrdiff_t>(count), {},
                           [&](std::size_t d) { return std::pair(random.fork(d).bits(0), d); });
  places.resize(count);
  std::ranges::sort(places);

  held.corpus.vocabulary = corpus.vocabulary;
  std::uint64_t kept = 0;
  for (std::uint64_t d = 0, i = 0; d < corpus.documents(); corpus.offsets[++d] = kept) {
    const bool is_held = std::ranges::binary_search(places, d);
    for (; i < corpus.offsets[d + 1]; ++i) {
      if (is_held) {
        held.corpus.words.push_back(corpus.words[i]);
      } else {
        corpus.words[kept++] = corpus.words[i];
      }
    }
    if (!is_held) continue;
    held.corpus.offsets.push_back(held.corpus.words.size());
    held.corpus.ids.push_back(corpus.ids[d]);
  }
  corpus.words.resize(kept);
  return held;
}

}  // namespace ldatrain::lda
