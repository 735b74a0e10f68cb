#include "lda/train/holdout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "corpus/base/error.hpp"
#include "lda/sampling/sampler_math.hpp"

namespace ldatrain::lda {

namespace {

/// The documents with words whose lots are the lowest in the team.
std::vector<std::size_t> choose_places(const Corpus& corpus, double share, std::uint64_t seed) {
  const Random random = stream(seed, 0, Purpose::kHoldout);
  std::vector<std::pair<std::uint64_t, std::size_t>> lots;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const std::uint64_t number = corpus.first_document + d;
    if (corpus.document(d).empty()) continue;
    lots.emplace_back((std::uint64_t{random.fork(number).bits(0)} << 32) ^ number, d);
  }
  const std::uint64_t documents = corpus.team->total(lots.size());
  const auto count =
      std::max<std::uint64_t>(1, std::llround(share * static_cast<double>(documents)));
  if (count >= documents) {
    throw corpus::InputError(
        fmt::format("train.holdout is {}, which leaves none of the {} documents with words to "
                    "train on; lower it",
                    share, documents));
  }
  std::ranges::sort(lots);
  const auto below = [&](std::uint64_t limit) -> std::size_t {
    return std::ranges::lower_bound(lots, std::pair(limit, std::size_t{0})) - lots.begin();
  };
  std::uint64_t limit = 0;
  for (std::uint64_t bit = std::uint64_t{1} << 63; bit != 0; bit /= 2) {
    if (corpus.team->total(below(limit | bit)) <= count) limit |= bit;
  }
  std::vector<std::size_t> places(below(limit));
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = lots[i].second;
  std::ranges::sort(places);
  return places;
}

}  // namespace

Holdout hold_out(Corpus& corpus, double share, std::uint64_t seed) {
  Holdout held;
  if (share == 0) return held;
  held.places = choose_places(corpus, share, seed);
  held.corpus.team = corpus.team;
  held.corpus.first_document = held.places.size();
  corpus.team->sum_before({&held.corpus.first_document, 1});
  held.corpus.vocabulary = corpus.vocabulary;
  std::uint64_t kept = 0;
  for (std::uint64_t d = 0, i = 0; d < corpus.documents(); corpus.offsets[++d] = kept) {
    const bool is_held = std::ranges::binary_search(held.places, d);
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
