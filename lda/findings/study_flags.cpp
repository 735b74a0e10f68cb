#include "lda/findings/study_flags.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "corpus/base/parallel.hpp"
#include "lda/findings/keyword_use.hpp"

namespace ldatrain::lda {
namespace {

/// A topic is narrow if it is worth fewer even documents than both of these.
constexpr double kFewestDocuments = 20;
constexpr double kFewestOfEvenPart = 0.1;  // of the documents divided by the topics

/// Texts that share nine tenths of their runs of three words get the same signature eight times in
/// ten: it joins two least hashes (Broder 1997). 0 for a text that is too short to be called a
/// copy.
std::uint64_t signature_of(std::span<const WordId> words) {
  constexpr std::size_t kFewestWords = 8;
  if (words.size() < kFewestWords) return 0;
  std::uint64_t first = ~std::uint64_t{0};
  std::uint64_t second = first;
  std::uint64_t run = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    run = (run << 22U) ^ (words[i] + 1);
    std::uint64_t hash = run * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32U;
    if (i < 2) continue;
    first = std::min(first, hash * 0xbf58476d1ce4e5b9);
    second = std::min(second, hash * 0x94d049bb133111eb);
  }
  return (first ^ (second << 20U) ^ (second >> 44U)) | 1U;
}

/// Whether each of this member's documents is one of many copies.
std::vector<bool> find_copies(const Corpus& corpus, int threads) {
  constexpr std::ptrdiff_t kFewestCopies = 5;
  constexpr std::size_t kBlock = 1024;
  std::vector<std::uint64_t> own(corpus.documents());
  corpus::parallel_for(
      (own.size() + kBlock - 1) / kBlock, threads, [&](std::size_t block, std::size_t) {
        for (std::size_t d = block * kBlock; d < std::min(own.size(), (block + 1) * kBlock); ++d)
          own[d] = signature_of(corpus.document(d));
      });
  std::string message;
  corpus::pack(message, own);
  std::vector<std::uint64_t> all;
  for (const std::string& sent : corpus.team->gather(message)) {
    std::string_view rest = sent;
    const auto theirs = corpus::unpack<std::vector<std::uint64_t>>(rest);
    all.insert(all.end(), theirs.begin(), theirs.end());
  }
  std::ranges::sort(all);
  std::vector<std::uint64_t> repeated;
  for (std::size_t i = kFewestCopies - 1; i < all.size(); ++i) {
    if (all[i] != 0 && all[i] == all[i + 1 - kFewestCopies]) repeated.push_back(all[i]);
  }
  std::vector<bool> copies(own.size());
  for (std::size_t d = 0; d < own.size(); ++d)
    copies[d] = std::ranges::binary_search(repeated, own[d]);
  return copies;
}

void flag_by_documents(const Study& study, int threads, TopicFlags& flags) {
  const corpus::Team& team = study.corpus ? *study.corpus->team : corpus::Team::alone();
  const DocumentTopics& all = study.documents;
  const std::uint64_t documents = team.total(all.documents());
  if (documents == 0) return;
  const bool has_text = study.corpus && study.corpus->documents() == all.documents();
  const std::vector<bool> copies =
      has_text ? find_copies(*study.corpus, threads) : std::vector<bool>(all.documents());
  // Whole tokens, so that it does not matter how a team shares the documents.
  std::vector<std::uint64_t> tokens(flags.size());
  std::vector<std::uint64_t> squares(flags.size());
  std::vector<std::uint64_t> copied(flags.size());
  for (std::size_t d = 0; d < all.documents(); ++d) {
    for (std::uint64_t i = all.offsets[d]; i < all.offsets[d + 1]; ++i) {
      const std::uint64_t count = (static_cast<std::int64_t>(2 * all.tokens[i]) + 1) / 2;
      tokens[all.topics[i]] += count;
      squares[all.topics[i]] += count * count;
      if (copies[d]) copied[all.topics[i]] += count;
    }
  }
  for (auto* sums : {&tokens, &squares, &copied}) team.sum(*sums);
  const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
  const double usual_copied = real(std::reduce(copied.begin(), copied.end())) /
                              real(std::reduce(tokens.begin(), tokens.end(), std::uint64_t{1}));
  const double fewest =
      std::min(kFewestDocuments, kFewestOfEvenPart * real(documents) / real(flags.size()));
  for (std::size_t k = 0; k < flags.size(); ++k) {
    if (real(tokens[k]) * real(tokens[k]) < fewest * real(squares[k]))
      flags[k].push_back(TopicFlag::kNarrow);
    if (real(copied[k]) > (1 + usual_copied) / 2 * real(tokens[k]))
      flags[k].push_back(TopicFlag::kCopies);
  }
}

void flag_by_keywords(const Study& study, TopicFlags& flags) {
  const Model& model = study.model;
  const std::vector<KeywordUse> uses = keyword_uses(study);
  if (uses.empty()) return;
  std::vector<double> tokens(flags.size());
  for (const KeywordUse& use : uses) tokens[use.topic] += use.tokens_in_topic * model.samples();
  const std::vector<std::uint64_t> totals = model.summed_counts().topic_totals(model.topics());
  for (std::size_t k = 0; k < flags.size(); ++k) {
    if (2 * tokens[k] > static_cast<double>(totals[k])) flags[k].push_back(TopicFlag::kKeywords);
  }
}

}  // namespace

TopicFlags study_flags(const Study& study, int threads) {
  TopicFlags flags(study.model.topics());
  flag_by_documents(study, threads, flags);
  flag_by_keywords(study, flags);
  return flags;
}

void add_flags(std::span<Diagnosis> diagnoses, const TopicFlags& flags) {
  for (std::size_t k = 0; k < diagnoses.size(); ++k)
    diagnoses[k].flags.insert(diagnoses[k].flags.end(), flags[k].begin(), flags[k].end());
}

std::vector<Diagnosis> diagnose_study(const Study& study, const Scores& npmi, int threads) {
  std::vector<Diagnosis> diagnoses = diagnose(study.model, npmi, threads);
  add_flags(diagnoses, study_flags(study, threads));
  return diagnoses;
}

}  // namespace ldatrain::lda
