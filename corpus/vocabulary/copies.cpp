#include "corpus/vocabulary/copies.hpp"

#include <algorithm>
#include <array>

#include <bit>
#include <string>
#include <utility>

#include "corpus/base/parallel.hpp"

namespace ldatrain::corpus {
namespace {

/// Many people give the same short answer.
constexpr std::size_t kShortestCopy = 6;
constexpr std::size_t kBins = 32;
constexpr std::size_t kBinsOfBand = 4;
constexpr std::size_t kBands = kBins / kBinsOfBand;

constexpr std::uint64_t mixed(std::uint64_t x) {
  x = (x ^ (x >> 32)) * 0xbf58476d1ce4e5b9;
  return (x ^ (x >> 29)) * 0x94d049bb133111eb;
}

/// A MinHash of one permutation (Li, Owen and Zhang 2012). All is zero for a short document.
struct Sketch {
  std::uint64_t whole = 0;
  std::array<std::uint16_t, kBins> bins = {};  ///< Of each bin's largest hash; 0 if it has none.

  static Sketch of(std::span<const WordId> words) {
    Sketch sketch;
    if (words.size() < kShortestCopy) return sketch;
    std::array<std::uint64_t, kBins> largest = {};
    for (std::size_t i = 2; i < words.size(); ++i) {
      const std::uint64_t hash =
          mixed(((std::uint64_t{words[i - 2]} << 32) | words[i - 1]) + mixed(words[i] + 1ULL));
      largest[hash >> 59] = std::max(largest[hash >> 59], hash);
      sketch.whole += hash;
    }
    for (std::size_t bin = 0; bin < kBins; ++bin)
      sketch.bins[bin] =
          largest[bin] == 0 ? 0 : static_cast<std::uint16_t>((largest[bin] >> 16) | 1);
    sketch.whole |= 1;
    return sketch;
  }

  /// Documents with the same key are compared. 0: this one has none. The last band is for exact
  /// copies.
  std::uint64_t key(std::size_t band) const {
    std::uint64_t packed = 0;
    for (std::size_t i = 0; band < kBands && i < kBinsOfBand; ++i)
      packed = (packed << 16) | bins[(band * kBinsOfBand) + i];
    return band < kBands ? packed : whole;
  }

  bool is_near(const Sketch& other) const {
    std::size_t filled = 0;
    std::size_t equal = 0;
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      filled += (bins[bin] | other.bins[bin]) != 0 ? 1 : 0;
      equal += bins[bin] != 0 && bins[bin] == other.bins[bin] ? 1 : 0;
    }
    return 4 * equal >= 3 * filled;
  }
};

std::vector<Sketch> team_sketches(const Corpus& corpus, int threads) {
  std::vector<Sketch> sketches(corpus.documents());
  parallel_runs(sketches.size(), 256, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t d = begin; d < end; ++d) sketches[d] = Sketch::of(corpus.document(d));
  });
  if (corpus.team->size() == 1) return sketches;
  std::string own;
  pack(own, std::exchange(sketches, {}));
  for (const std::string& message : corpus.team->gather(own)) {
    std::string_view rest = message;
    const auto more = unpack<std::vector<Sketch>>(rest);
    sketches.insert(sketches.end(), more.begin(), more.end());
  }
  return sketches;
}

}  // namespace

std::vector<Copy> find_copies(const Corpus& corpus, int threads) {
  const std::vector<Sketch> sketches = team_sketches(corpus, threads);
  const std::size_t first = corpus.first_document;
  const std::size_t end = first + corpus.documents();
  std::vector<std::vector<bool>> found(kBands + 1, std::vector<bool>(corpus.documents()));
  parallel_for(found.size(), threads, [&](std::size_t band, std::size_t) {
    // Open addressing. A slot has the first document with a key, counted from 1.
    std::vector<std::size_t> slots(std::bit_ceil((2 * end) + 1));
    for (std::size_t d = 0; d < end; ++d) {
      const std::uint64_t key = sketches[d].key(band);
      if (key == 0) continue;
      std::size_t at = (mixed(key) >> 16) & (slots.size() - 1);
      while (slots[at] != 0 && sketches[slots[at] - 1].key(band) != key)
        at = (at + 1) & (slots.size() - 1);
      if (slots[at] == 0) {
        slots[at] = d + 1;
      } else if (d >= first) {
        found[band][d - first] = sketches[d].is_near(sketches[slots[at] - 1]);
      }
    }
  });
  std::vector<Copy> copies(corpus.documents(), Copy::kNo);
  for (std::size_t band = 0; band < found.size(); ++band) {
    for (std::size_t d = 0; d < copies.size(); ++d) {
      if (found[band][d]) copies[d] = band < kBands ? Copy::kNear : Copy::kExact;
    }
  }
  return copies;
}

CopyCounts count_copies(std::span<const Copy> copies, const Team& team) {
  return {team.total(std::ranges::count(copies, Copy::kExact)),
          team.total(std::ranges::count(copies, Copy::kNear))};
}

}  // namespace ldatrain::corpus
