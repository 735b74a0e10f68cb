#include "corpus/vocabulary/repeated_passages.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <iterator>
#include <string>
#include <utility>

#include "corpus/base/parallel.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kShingleWords = 10;
/// A shingle is the high bits of a number. While it is counted, the others tell documents apart.
constexpr std::uint64_t kShingleBits = ~std::uint64_t{0xffff};
/// In place of a window that is mostly one word repeated, as in counts that were written out.
constexpr std::uint64_t kNoShingle = 1;
constexpr std::size_t kShingleBuckets = 256;

using Buckets = std::array<std::vector<std::uint64_t>, kShingleBuckets>;

class ShingleSet {
 public:
  /// `sorted` must outlive this.
  explicit ShingleSet(std::span<const std::uint64_t> sorted)
      : sorted_(sorted), bits_(std::bit_ceil(sorted.size() + 1)) {
    for (const std::uint64_t shingle : sorted) bits_[word_of(shingle)] |= bit_of(shingle);
  }

  bool contains(std::uint64_t shingle) const {
    return (bits_[word_of(shingle)] & bit_of(shingle)) != 0 &&
           std::ranges::binary_search(sorted_, shingle);
  }

 private:
  std::size_t word_of(std::uint64_t shingle) const { return (shingle >> 26) & (bits_.size() - 1); }
  static std::uint64_t bit_of(std::uint64_t shingle) { return 1ULL << ((shingle >> 20) & 63); }

  std::span<const std::uint64_t> sorted_;
  std::vector<std::uint64_t> bits_;  ///< Spares most searches.
};

/// The shingles of one document, or of all passages of one source.
struct alignas(64) Shingled {
  std::vector<WordId*> tokens;          ///< The kept ones.
  std::vector<std::uint64_t> shingles;  ///< Each starts at the token of its number.
  std::uint64_t whole = 0;              ///< A hash of all tokens.
  std::uint64_t document = 0;           ///< The number of the first in this process.

  void read(std::span<WordId> words, std::span<const std::uint64_t> hashes) {
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
    constexpr int kMostRepeats = 2;
    tokens.resize(words.size());
    std::size_t size = 0;
    for (WordId& word : words) {
      tokens[size] = &word;
      size += word != kDropped ? 1 : 0;
    }
    tokens.resize(size);
    shingles.resize(size - std::min(size, kShingleWords - 1));
    std::uint64_t window = 0;
    std::uint64_t sum = 0;
    unsigned repeats = 0;  // a bit for each of the latest tokens
    for (std::size_t i = 0; i < size; ++i) {
      window = std::rotl(window, 1) ^ hashes[*tokens[i]];
      if (i >= kShingleWords)
        window ^= std::rotl(hashes[*tokens[i - kShingleWords]], kShingleWords);
      repeats = ((repeats << 1) | (i > 0 && *tokens[i] == *tokens[i - 1] ? 1 : 0)) &
                ((1U << (kShingleWords - 1)) - 1);
      const std::uint64_t mixed = (window ^ (window >> 32)) * kMixer;
      sum += mixed;
      if (i + 1 < kShingleWords) continue;
      shingles[i + 1 - kShingleWords] =
          repeats != 0 && std::popcount(repeats) > kMostRepeats ? kNoShingle : mixed & kShingleBits;
    }
    whole = sum;
  }
};

/// Calls `visit(shingled, thread)` for each source. Each thread has them in rising order.
template <class Visit>
void for_each_source(SplitText& text, int threads, const Visit& visit) {
  std::vector<std::uint64_t> hashes(text.words.size());
  for (WordId word = 0; word < hashes.size(); ++word)
    hashes[word] = XXH3_64bits(text.words.word(word).data(), text.words.word(word).size());
  std::vector<Shingled> rooms(threads);
  parallel_for(text.batches.size(), threads, [&](std::size_t b, std::size_t thread) {
    Batch& batch = text.batches[b];
    std::size_t begin = 0;
    std::size_t first = 0;
    for (const std::size_t last : batch.last_of_sources) {
      rooms[thread].read(std::span(batch.words).subspan(begin, batch.ends[last] - begin), hashes);
      rooms[thread].document = batch.first_document + first;
      visit(rooms[thread], thread);
      begin = batch.ends[last];
      first = last + 1;
    }
  });
}

/// Gives each member the whole team's entries of its own buckets, as one more part.
void share_buckets(std::vector<Buckets>& parts, const Team& team) {
  std::vector<std::string> to_each(team.size());
  for (Buckets& part : parts) {
    for (std::size_t b = 0; b < kShingleBuckets; ++b)
      pack(to_each[b % team.size()], std::exchange(part.at(b), {}));
  }
  for (const std::string& message : team.exchange(std::move(to_each))) {
    for (std::string_view rest = message; !rest.empty();) {
      for (const std::uint64_t entry : unpack<std::vector<std::uint64_t>>(rest))
        parts.front().at(entry >> 56).push_back(entry);
    }
  }
}

/// Of the shingles that `select(shingled, add)` adds, those that `least` documents have.
template <class Select>
std::vector<std::uint64_t> frequent_shingles(SplitText& text, std::size_t least, const Team& team,
                                             int threads, const Select& select) {
  std::vector<Buckets> parts(threads);
  for_each_source(text, threads, [&](const Shingled& source, std::size_t thread) {
    select(source.shingles, [&](std::uint64_t shingle) {
      if (shingle != kNoShingle)
        parts[thread][shingle >> 56].push_back(shingle | (source.whole >> 48));
    });
  });
  if (team.size() > 1) share_buckets(parts, team);
  Buckets found;
  parallel_for(kShingleBuckets, threads, [&](std::size_t b, std::size_t) {
    // Counting in a small table first leaves few entries to sort.
    std::size_t size = 1;
    for (const Buckets& part : parts) size += part.at(b).size();
    std::vector<std::uint32_t> uses(std::bit_ceil(size));
    const auto use_of = [&](std::uint64_t entry) -> std::uint32_t& {
      return uses[(entry >> 18) & (uses.size() - 1)];
    };
    for (const Buckets& part : parts) {
      for (const std::uint64_t entry : part.at(b)) ++use_of(entry);
    }
    std::vector<std::uint64_t> entries;
    for (Buckets& part : parts) {
      std::ranges::copy_if(std::exchange(part.at(b), {}), std::back_inserter(entries),
                           [&](std::uint64_t entry) { return use_of(entry) >= least; });
    }
    std::ranges::sort(entries);
    entries.erase(std::ranges::unique(entries).begin(), entries.end());
    for (std::size_t i = least - 1; i < entries.size(); ++i) {
      const std::uint64_t shingle = entries[i] & kShingleBits;
      if (shingle == (entries[i + 1 - least] & kShingleBits) &&
          (found.at(b).empty() || found.at(b).back() != shingle)) {
        found.at(b).push_back(shingle);
      }
    }
  });
  std::string own;
  for (const std::vector<std::uint64_t>& bucket : found) pack(own, bucket);
  std::vector<std::uint64_t> all;
  for (const std::string& message : team.gather(own)) {
    for (std::string_view rest = message; !rest.empty();)
      std::ranges::copy(unpack<std::vector<std::uint64_t>>(rest), std::back_inserter(all));
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace

// A quarter of the shingles, by their own bits, shows where to count them all.
std::vector<std::uint64_t> find_repeated_passages(SplitText& text, const Team& team, int threads) {
  constexpr std::size_t kReach = 24;
  std::uint64_t sources = 0;
  for (const Batch& batch : text.batches) sources += batch.last_of_sources.size();
  const std::size_t least = std::clamp<std::uint64_t>(team.total(sources) / 200, 5, 20);
  const auto is_sampled = [](std::uint64_t shingle) { return ((shingle >> 16) & 3) == 0; };
  const std::vector<std::uint64_t> sampled = frequent_shingles(
      text, least, team, threads, [&](std::span<const std::uint64_t> shingles, const auto& add) {
        for (const std::uint64_t shingle : shingles) {
          if (is_sampled(shingle)) add(shingle);
        }
      });
  if (sampled.empty()) return {};
  const ShingleSet seeds(sampled);
  return frequent_shingles(text, least, team, threads,
                           [&](std::span<const std::uint64_t> shingles, const auto& add) {
                             for (std::size_t i = 0, next = 0; i < shingles.size(); ++i) {
                               if (!seeds.contains(shingles[i])) continue;
                               for (next = std::max(next, i - std::min(i, kReach));
                                    next < std::min(i + kReach, shingles.size()); ++next) {
                                 add(shingles[next]);
                               }
                             }
                           });
}

std::uint64_t drop_passages(SplitText& text, std::span<const std::uint64_t> shingles, int threads) {
  const ShingleSet repeated(shingles);
  std::vector<NoiseTally> tallies(threads);
  std::atomic<std::uint64_t> dropped = 0;
  for_each_source(text, threads, [&](const Shingled& source, std::size_t thread) {
    std::vector<WordId*> covered;
    for (std::size_t i = 0, next = 0; i < source.shingles.size(); ++i) {
      if (!repeated.contains(source.shingles[i])) continue;
      for (next = std::max(next, i); next < i + kShingleWords; ++next)
        covered.push_back(source.tokens[next]);
    }
    const std::size_t left = source.tokens.size() - covered.size();
    if (covered.empty() || (left < kShingleWords && 4 * left < covered.size())) return;
    tallies[thread].start_document(source.document);
    for (WordId* const token : covered)
      tallies[thread].add(Noise::kPassages, text.words.word(std::exchange(*token, kDropped)));
    dropped += covered.size();
  });
  for (const NoiseTally& tally : tallies) text.noise.merge(tally);
  return dropped;
}

}  // namespace ldatrain::corpus
