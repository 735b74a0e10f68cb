#include "lda/train/holdout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "corpus/base/error.hpp"
#include "corpus/vocabulary/copies.hpp"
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

Holdout move_out(Corpus& corpus, std::vector<std::size_t> places) {
  Holdout held{{}, std::move(places)};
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

}  // namespace

std::span<const WordId> Holdout::words_of(std::size_t d) const {
  const auto place = std::ranges::lower_bound(places, d);
  return place != places.end() && *place == d ? corpus.document(place - places.begin())
                                              : std::span<const WordId>();
}

Holdout hold_out(Corpus& corpus, double share, std::uint64_t seed) {
  return share == 0 ? Holdout() : move_out(corpus, choose_places(corpus, share, seed));
}

Holdout hold_out_copies(Corpus& corpus, int threads) {
  const std::vector<corpus::Copy> copies = corpus::find_copies(corpus, threads);
  std::vector<std::size_t> places;
  for (std::size_t d = 0; d < copies.size(); ++d) {
    if (copies[d] != corpus::Copy::kNo) places.push_back(d);
  }
  return move_out(corpus, std::move(places));
}

}  // namespace ldatrain::lda
