#include "lda/backends/cuda/backend.hpp"

#include <deque>
#include <optional>

#include "lda/backends/cpu/finisher.hpp"
#include "lda/backends/cuda/finisher.hpp"
#include "lda/backends/cuda/gpus.hpp"
#include "lda/backends/cuda/two_pass.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// Each GPU has one allocation, which is planned and made before any work. The finishing sweeps
/// take it over, or in a team run on the CPU.
class CudaBackend final : public Backend {
 public:
  CudaBackend(const Corpus& corpus, const TrainOptions& options, std::span<const Token> start,
              const WordShare* share)
      : job_(corpus, options, share),
        gpus_(chosen_gpus(options.device, *corpus.team)),
        exchange_(gpus_) {
    const std::vector<std::uint64_t> bytes = plan();
    std::vector<std::uint32_t> ranks(job_.share.ranks.begin(), job_.share.ranks.end());
    for (std::size_t i = 0; i < gpus_.size(); ++i) {
      use_gpu(gpus_[i]);
      log_device(options.device, samplers_[i].describe());
      memory_.emplace_back(bytes[i]);
      streams_.push_back(alias::cuda::make_stream());
      samplers_[i].start(memory_[i].data(), streams_[i].get(), start, ranks);
    }
    merge(&TwoPassSampler::counts_after_documents);
  }

  void iterate(std::uint32_t iteration, const Target& target) override {
    for (TwoPassSampler& sampler : samplers_) sampler.pass_words(iteration, target);
    merge(&TwoPassSampler::counts_after_words);
    for (TwoPassSampler& sampler : samplers_) sampler.pass_documents();
    merge(&TwoPassSampler::counts_after_documents);
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    if (!samplers_.empty()) start_finishing();
    if (team_finisher_) {
      team_finisher_->sweep(iteration, priors);
      return;
    }
    const Phase phase("finishing sweep");
    for_each_batch(
        [&](Finisher& finisher, std::size_t batch) { finisher.sweep(batch, iteration, priors); });
    for (const Finisher& finisher : finishers_) finisher.end_sweep();
  }

  void wait() const override {
    for (const alias::cuda::Stream& stream : streams_) alias::cuda::synchronize(stream.get());
  }

  void read_tokens(const TokenSink& sink) const override {
    if (samplers_.empty()) emit_tokens(topics(), sink);
    for (const TwoPassSampler& sampler : samplers_) sampler.read_tokens(sink);
  }

  State state() const override {
    if (team_finisher_) return team_finisher_->state();
    return {topics(), samplers_.empty() ? finishers_[0].word_topic() : samplers_[0].word_topic()};
  }

  Histograms histograms() const override {
    if (!team_finisher_) return histograms_without({});
    return make_histograms(job_.corpus, state(), job_.options.topics, job_.threads());
  }

  std::optional<Histograms> unanchored_histograms() const override {
    if (job_.is_in_team()) return {};
    return histograms_without(job_.options.anchors);
  }

 private:
  Histograms histograms_without(std::span<const Anchor> anchors) const {
    const Phase phase("histograms");
    if (samplers_.empty()) return read_histograms(finishers_, job_, anchors);
    for (TwoPassSampler& sampler : samplers_) sampler.count_histogram();
    return read_histograms(samplers_, job_, anchors);
  }

  /// The bytes to allocate on each GPU.
  std::vector<std::uint64_t> plan() {
    std::vector<std::uint64_t> bytes;
    for (std::size_t i = 0; i < gpus_.size(); ++i) {
      use_gpu(gpus_[i]);
      TwoPassSampler& sampler = samplers_.emplace_back(job_, i, gpus_[i]);
      const Budget budget(job_.options.device);
      Finisher* finisher =
          job_.is_in_team() ? nullptr : &finishers_.emplace_back(job_, i, gpus_[i]);
      budget.require(
          std::max(sampler.least_bytes(), finisher != nullptr ? finisher->least_bytes() : 0),
          "training");
      bytes.push_back(std::max(sampler.fit(budget.bytes()),
                               finisher != nullptr ? finisher->fit(budget.bytes()) : 0));
    }
    return bytes;
  }

  void merge(PartialCounts (TwoPassSampler::*counts)() const) const {
    if (job_.is_alone()) return;
    std::vector<PartialCounts> parts;
    parts.reserve(samplers_.size());
    for (const TwoPassSampler& sampler : samplers_) parts.push_back((sampler.*counts)());
    merge_counts(job_, exchange_, parts);
  }

  void start_finishing() {
    if (job_.is_in_team()) {
      team_finisher_.emplace(job_.corpus, state(), job_.options.topics, job_.options.seed,
                             job_.threads());
      samplers_.clear();
      return;
    }
    const std::vector<Topic> start = topics();
    samplers_.clear();
    for (std::size_t i = 0; i < finishers_.size(); ++i)
      finishers_[i].start(memory_[i].data(), streams_[i].get(), start);
    for_each_batch([](Finisher& finisher, std::size_t batch) { finisher.count(batch); });
  }

  /// Each GPU takes `step` for its documents of a batch, and then gets the moves of the others.
  void for_each_batch(const std::function<void(Finisher&, std::size_t)>& step) {
    std::vector<Card> cards;
    cards.reserve(finishers_.size());
    for (const Finisher& finisher : finishers_) cards.push_back(finisher.card());
    for (std::size_t batch = 0; batch < finishers_[0].batches(); ++batch) {
      for (Finisher& finisher : finishers_) step(finisher, batch);
      exchange_.share(
          cards, [&](std::size_t i, std::size_t sender, std::span<const std::uint32_t> message) {
            if (i != sender) finishers_[i].receive(message);
          });
    }
  }

  std::vector<Topic> topics() const {
    if (team_finisher_) return {team_finisher_->topics().begin(), team_finisher_->topics().end()};
    std::vector<Topic> all;
    if (samplers_.empty()) {
      all.resize(job_.corpus.tokens());
      for (const Finisher& finisher : finishers_) finisher.read_topics(all);
    }
    all.reserve(job_.corpus.tokens());
    for (const TwoPassSampler& sampler : samplers_) {
      sampler.read_tokens([&](std::span<const Token> tokens) {
        for (const Token& token : tokens) all.push_back(token.topic);
      });
    }
    return all;
  }

  Job job_;
  std::vector<int> gpus_;
  std::vector<alias::cuda::DeviceArray<std::byte>> memory_;
  std::vector<alias::cuda::Stream> streams_;
  Exchange exchange_;
  // Reading from a GPU uses its scratch memory.
  mutable std::deque<TwoPassSampler> samplers_;  ///< None once the sweeps have begun.
  std::deque<Finisher> finishers_;               ///< None in a team.
  std::optional<cpu::Finisher> team_finisher_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      std::span<const Token> start, const WordShare* share) {
  return std::make_unique<CudaBackend>(corpus, options, start, share);
}

}  // namespace ldatrain::lda::cuda
