#include "lda/findings/suggested_names.hpp"

#include <algorithm>
#include <atomic>
#include <set>

#include "corpus/base/parallel.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kNameWords = 12;
/// One document cannot name a topic by repeating a pair.
constexpr std::size_t kMostOfDocument = 3;
constexpr std::size_t kPairs = kNameWords * kNameWords;

/// [topics][first word's rank][second word's rank] How often the topic's tokens form that pair.
std::vector<std::uint64_t> count_pairs(std::span<const TopicSummary> summaries,
                                       const Corpus& corpus, std::span<const Topic> topics,
                                       int threads) {
  // One bit for each top word spares most searches.
  std::vector<std::uint64_t> filters(corpus.vocabulary.size());
  for (std::size_t k = 0; k < summaries.size(); ++k) {
    for (const RankedWord ranked : summaries[k].words) filters[ranked.word] |= 1ULL << (k % 64);
  }
  std::vector<std::uint64_t> counts(summaries.size() * kPairs);
  corpus::parallel_runs(corpus.documents(), 256, threads, [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> own;
    for (std::size_t d = begin; d < end; ++d) {
      own.clear();
      for (std::uint64_t i = corpus.offsets[d] + 1; i < corpus.offsets[d + 1]; ++i) {
        const Topic k = topics[i];
        const std::uint64_t both = filters[corpus.words[i - 1]] & filters[corpus.words[i]];
        if (((both >> (k % 64)) & (topics[i - 1] == k ? 1U : 0U)) == 0) continue;
        const std::vector<RankedWord>& best = summaries[k].words;
        const std::size_t a =
            std::ranges::find(best, corpus.words[i - 1], &RankedWord::word) - best.begin();
        const std::size_t b =
            std::ranges::find(best, corpus.words[i], &RankedWord::word) - best.begin();
        if (a < best.size() && b < best.size() && a != b)
          own.push_back((k * kPairs) + (a * kNameWords) + b);
      }
      std::ranges::sort(own);
      for (std::size_t i = 0; i < own.size(); ++i) {
        if (i < kMostOfDocument || own[i - kMostOfDocument] != own[i])
          std::atomic_ref(counts[own[i]]).fetch_add(1, std::memory_order_relaxed);
      }
    }
  });
  corpus.team->sum(counts);
  return counts;
}

std::string as_phrase(std::string text) {
  std::ranges::replace(text, '_', ' ');
  return text;
}

}  // namespace

std::vector<std::string> suggest_names(const Model& model, const Corpus& corpus,
                                       std::span<const Topic> topics, int threads) {
  constexpr std::uint64_t kFewestUses = kMostOfDocument + 1;
  constexpr double kRanksToHalve = 4;
  const std::vector<TopicSummary> summaries = summarize_topics(model, kNameWords, threads);
  const std::vector<std::uint64_t> counts = count_pairs(summaries, corpus, topics, threads);
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (std::size_t k = 0; k < summaries.size(); ++k) {
    const std::vector<RankedWord>& best = summaries[k].words;
    std::string name;
    for (std::size_t i = 0; i < std::min<std::size_t>(best.size(), 2); ++i)
      (name += i == 0 ? "" : ", ") += as_phrase(model.as_written(best[i].word));
    double highest = 0;
    for (std::size_t pair = 0; pair < kPairs; ++pair) {
      const std::size_t a = pair / kNameWords;
      const std::size_t b = pair % kNameWords;
      const std::uint64_t count = counts[(k * kPairs) + pair];
      // Words that merely meet do so in either order.
      if (count < kFewestUses + (4 * counts[(k * kPairs) + (b * kNameWords) + a])) continue;
      const double score =
          static_cast<double>(count) / (kRanksToHalve + static_cast<double>(a + b));
      std::string phrase =
          as_phrase(model.as_written(best[a].word) + ' ' + model.as_written(best[b].word));
      if (score <= highest || taken.contains(phrase)) continue;
      highest = score;
      name = std::move(phrase);
    }
    taken.insert(name);
    names.push_back(std::move(name));
  }
  return names;
}

}  // namespace ldatrain::lda
