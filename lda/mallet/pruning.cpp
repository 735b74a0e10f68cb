#include "lda/mallet/pruning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace ldatrain::mallet {
namespace {

/// The generator that the documentation of java.util.Random specifies.
class JavaRandom {
 public:
  explicit JavaRandom(std::int64_t seed)
      : engine_((static_cast<std::uint64_t>(seed) ^ Engine::multiplier) % Engine::modulus) {}

  std::uint64_t below(std::uint64_t bound) {
    constexpr std::uint64_t kRange = std::uint64_t{1} << 31;
    while (true) {
      const std::uint64_t bits = engine_() >> 17;
      if (kRange % bound == 0) return bits * bound / kRange;
      if (bits - (bits % bound) + bound <= kRange) return bits % bound;
    }
  }

 private:
  using Engine =
      std::linear_congruential_engine<std::uint64_t, 0x5deece66d, 11, std::uint64_t{1} << 48>;

  Engine engine_;
};

}  // namespace

Instances prune(const Instances& instances, const WordLimits& limits) {
  const WordUsage usage = word_usage(instances);
  const auto all = static_cast<double>(instances.corpus.documents());
  std::vector<bool> is_kept(usage.counts.size());
  for (std::size_t word = 0; word < is_kept.size(); ++word) {
    const auto documents = static_cast<double>(usage.documents[word]);
    const double idf = std::log(all / documents);
    is_kept[word] = usage.counts[word] >= limits.min_count &&
                    usage.documents[word] >= limits.min_documents &&
                    documents <= limits.max_document_proportion * all && idf >= limits.min_idf &&
                    idf <= limits.max_idf;
  }
  return with_words(instances, is_kept);
}

std::array<std::vector<std::size_t>, 3> split_documents(std::size_t documents, double training,
                                                        double validation, std::int64_t seed) {
  std::vector<std::size_t> order(documents);
  std::iota(order.begin(), order.end(), 0);
  JavaRandom random(seed);
  for (std::size_t left = documents; left > 1; --left)
    std::swap(order[left - 1], order[random.below(left)]);
  const auto cut = [&](double proportion) {
    const double place = std::rint(std::min(proportion, 1.0) * static_cast<double>(documents));
    return order.begin() + static_cast<std::ptrdiff_t>(place);
  };
  const auto testing_start = cut(training);
  const auto testing_end = cut(training + std::max(1 - training - validation, 0.0));
  return {
      {{order.begin(), testing_start}, {testing_start, testing_end}, {testing_end, order.end()}}};
}

}  // namespace ldatrain::mallet
