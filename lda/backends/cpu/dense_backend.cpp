#include "lda/backends/cpu/dense_backend.hpp"

#include <algorithm>
#include <utility>

#include "alias/cpu/large_array.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/backends/cpu/dense_sweep.hpp"

namespace ldatrain::lda::cpu {
namespace {

class DenseBackend final : public SweepingBackend {
 public:
  DenseBackend(const Corpus& corpus, const TrainOptions& options, int threads,
               std::vector<Topic> start)
      : corpus_(corpus),
        topics_(options.topics),
        seed_(options.seed),
        threads_(threads),
        used_words_(used_words(corpus)),
        token_topics_(std::move(start)),
        word_topic_(corpus.vocabulary.size() * dense_stride(topics_)),
        topic_totals_(count_dense(corpus, token_topics_, options.anchors, topics_,
                                  {word_topic_.data(), word_topic_.size()})),
        moves_(topics_, threads) {}

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    constexpr std::uint64_t kTokensPerTask = 256;
    std::vector<float> alpha(priors.alpha.begin(), priors.alpha.end());
    alpha.resize(dense_stride(topics_));
    std::vector<float> inverse_masses(alpha.size());
    for (std::size_t number = 0; number < kDenseBatches; ++number) {
      for (std::uint32_t k = 0; k < topics_; ++k)
        inverse_masses[k] = inverse_mass(topic_totals_[k], priors.beta_sum(used_words_));
      DenseBatch batch{corpus_,
                       token_topics_,
                       topics_,
                       word_topic_.data(),
                       alpha.data(),
                       inverse_masses.data(),
                       static_cast<float>(priors.beta),
                       stream(seed_, iteration, Purpose::kSweep),
                       first_of_batch(corpus_, number, kDenseBatches),
                       1 + (kTokensPerTask * corpus_.documents() / (corpus_.tokens() + 1))};
      corpus::parallel_for(threads_, threads_, [&](std::size_t, std::size_t thread) {
        sweep_dense(batch, moves_, thread);
      });
      moves_.flush(*corpus_.team, topic_totals_,
                   [this](std::span<const Move> moves) { apply(moves); });
    }
  }

  void read_tokens(const TokenSink& sink) const override { emit_tokens(token_topics_, sink); }

  State state() const override {
    return {token_topics_,
            sparse_counts({word_topic_.data(), word_topic_.size()}, topics_, threads_)};
  }

  Histograms histograms() const override {
    return make_histograms(corpus_, state(), topics_, threads_);
  }

 private:
  void apply(std::span<const Move> moves) {
    const std::size_t stride = dense_stride(topics_);
    std::uint32_t* matrix = word_topic_.data();
    for (const Move move : moves) {
      --matrix[(move.word * stride) + move.from];
      ++matrix[(move.word * stride) + move.to];
    }
  }

  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  int threads_;
  std::size_t used_words_;
  std::vector<Topic> token_topics_;
  alias::cpu::LargeArray<std::uint32_t> word_topic_;
  std::vector<std::uint64_t> topic_totals_;
  PendingMoves moves_;
};

}  // namespace

std::unique_ptr<Backend> make_dense_backend(const Corpus& corpus, const TrainOptions& options,
                                            int threads, std::vector<Topic> start) {
  return std::make_unique<DenseBackend>(corpus, options, threads, std::move(start));
}

}  // namespace ldatrain::lda::cpu
