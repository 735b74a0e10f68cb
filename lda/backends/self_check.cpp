#include "lda/backends/self_check.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

#include "alias/cuda/error.hpp"
#include "alias/random.hpp"
#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/cpu/dense_backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/tokens.hpp"

namespace ldatrain::lda {
namespace {

/// The most tokens in an ordinary synthetic document.
constexpr std::uint32_t kLongestOrdinary = 400;

void end_document(Corpus& corpus) {
  corpus.offsets.push_back(corpus.tokens());
  corpus.ids.push_back(std::to_string(corpus.ids.size()));
}

/// Each call gives the next number of one fixed stream.
class Dice {
 public:
  std::uint32_t below(std::uint32_t bound) { return alias::below(random_.bits(thrown_++), bound); }
  /// The chance of a number falls roughly as its inverse does, as in Zipf's law.
  std::uint32_t rank_below(std::uint32_t bound) {
    return below(std::max(bound >> below(std::bit_width(bound)), 1U));
  }

 private:
  alias::Random random_{1};
  std::uint32_t thrown_ = 0;
};

Target checked_target(std::uint32_t topics, double sharpness) {
  Target target{{std::vector<double>(topics), 0.05}, sharpness};
  for (std::uint32_t k = 0; k < topics; ++k) target.priors.alpha[k] = 0.03 * (1 + (k % 7));
  return target;
}

/// Takes both back ends through `step`, and compares all that they can tell.
template <class Step>
void compare_after(const char* what, Backend& gpu, Backend& cpu, const Step& step) {
  step(gpu);
  step(cpu);
  if (all_tokens(gpu) != all_tokens(cpu) || gpu.state() != cpu.state() ||
      gpu.histograms() != cpu.histograms()) {
    throw alias::cuda::DeviceError(std::string("its result of ") + what + " is not the CPU's");
  }
}

}  // namespace

Corpus synthetic_corpus(std::uint64_t tokens, std::uint32_t words, std::uint64_t longest) {
  constexpr std::uint32_t kThemes = 50;
  Corpus corpus;
  for (std::uint32_t w = 0; w < words; ++w) corpus.vocabulary.push_back("w" + std::to_string(w));
  Dice dice;
  const auto add_document = [&](std::uint64_t length) {
    // Theme 0 has the words that all documents use.
    const std::array<std::uint64_t, 3> themes = {0, dice.below(kThemes), dice.below(kThemes)};
    for (std::uint64_t i = 0; i < length; ++i) {
      const std::uint64_t first = themes[dice.below(3)] * words / kThemes;
      corpus.words.push_back(static_cast<WordId>((first + dice.rank_below(words)) % words));
    }
    end_document(corpus);
  };
  add_document(0);
  while (corpus.tokens() + longest < tokens) add_document(1 + dice.rank_below(kLongestOrdinary));
  add_document(longest);
  return corpus;
}

Corpus miniature_of(const Corpus& job) {
  constexpr std::uint64_t kFewestTokens = 300;
  constexpr std::uint64_t kMostTokens = 100'000;
  constexpr std::uint64_t kJobTokensPerToken = 64;
  // A document or a word that is too large for one block of threads has kernels of its own.
  constexpr std::uint64_t kLargestGroup = 10'000;
  std::uint64_t longest = 1;
  for (std::size_t d = 0; d < job.documents(); ++d)
    longest = std::clamp<std::uint64_t>(job.document(d).size(), longest, kLargestGroup);
  std::uint64_t commonest = 0;
  for (const std::uint64_t count : corpus::word_counts(job))
    commonest = std::clamp(count, commonest, kLargestGroup);

  const std::uint64_t tokens =
      std::clamp(job.tokens() / kJobTokensPerToken, kFewestTokens, kMostTokens);
  const auto words =
      static_cast<std::uint32_t>(std::clamp<std::uint64_t>(job.vocabulary.size(), 1, tokens / 10));
  Corpus miniature = synthetic_corpus(tokens + longest, words, longest);
  for (const std::uint64_t end = miniature.tokens() + commonest; miniature.tokens() < end;) {
    miniature.words.resize(std::min(end, miniature.tokens() + kLongestOrdinary), 0);
    end_document(miniature);
  }
  return miniature;
}

std::vector<Token> scattered_tokens(const Corpus& corpus, std::uint32_t topics) {
  Dice dice;
  std::vector<Token> tokens(corpus.tokens());
  for (Token& token : tokens) {
    token.topic = static_cast<Topic>(dice.below(topics));
    for (Topic& proposal : token.proposals) proposal = static_cast<Topic>(dice.below(topics));
  }
  return tokens;
}

void check_training(const Corpus& job, TrainOptions options, const DeviceOptions& device,
                    std::uint32_t first_topics, bool is_dense) {
  const Corpus corpus = miniature_of(job);
  options.device = device;
  options.threads = 1;
  if (!options.anchors.empty()) options.anchors = {{corpus.words.front(), 0, 5}};
  const auto sweep = [](std::uint32_t topics) {
    return [=](Backend& backend) { backend.sweep(3, checked_target(topics, 0).priors); };
  };
  {
    TrainOptions first = options;
    first.topics = first_topics;
    const std::vector<Token> start = scattered_tokens(corpus, first_topics);
    const auto gpu = cuda::make_backend(corpus, first, start);
    const auto cpu = cpu::make_backend(corpus, first, 1, start);
    compare_after("a two-pass iteration", *gpu, *cpu, [&](Backend& backend) {
      backend.iterate(1, checked_target(first_topics, -0.1));
      backend.iterate(2, checked_target(first_topics, 0));
    });
    if (!is_dense) compare_after("a finishing sweep", *gpu, *cpu, sweep(first_topics));
  }
  if (!is_dense) return;
  const std::vector<Topic> start = topics_of(scattered_tokens(corpus, options.topics));
  compare_after("a dense sweep", *cuda::make_dense_backend(corpus, options, start),
                *cpu::make_dense_backend(corpus, options, 1, start), sweep(options.topics));
}

}  // namespace ldatrain::lda
