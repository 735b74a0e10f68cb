#include "lda/backends/cpu/backend.hpp"

#include <limits>
#include <utility>

#include "lda/backends/cpu/dense_sweeper.hpp"
#include "lda/backends/cpu/finisher.hpp"
#include "lda/backends/cpu/merging.hpp"
#include "lda/backends/cpu/two_pass.hpp"
#include "lda/sampling/each_index.hpp"

namespace ldatrain::lda::cpu {
namespace {

template <class Position>
class CpuBackend final : public StagedBackend {
 public:
  CpuBackend(const Corpus& corpus, const TrainOptions& options, Stages stages, int threads,
             std::span<const Token> start, const WordShare* share)
      : CpuBackend(corpus, options, stages, threads, {}) {
    topics_ = stages.first_topics;
    two_pass_ = std::make_unique<TwoPassSampler<Position>>(
        corpus, topics_, seed_, threads, options.alias_build, start, options.anchors, share);
    is_current_ = false;
  }

  CpuBackend(const Corpus& corpus, const TrainOptions& options, Stages stages, int threads,
             State state)
      : corpus_(corpus),
        topics_(options.topics),
        seed_(options.seed),
        anchors_(options.anchors),
        labels_(options.has_labels() ? options.features : nullptr),
        stages_(stages),
        threads_(threads),
        state_(std::move(state)) {}

  void iterate(std::uint32_t iteration, const Target& target) override {
    two_pass_->iterate(iteration, target);
    is_current_ = false;
  }

  void sweep_with(std::uint32_t iteration, const Priors& priors,
                  const SharedAlphaRows& rows) override {
    if (!sweeper_) start_sweeps();
    sweeper_->sweep(iteration, priors, view_of(rows, corpus_));
    is_current_ = false;
  }

  std::vector<Topic> plan_merges(std::uint32_t wanted, std::uint32_t pinned) const override {
    WordTopicCounts room;
    return cpu::plan_merges(corpus_, current().topics, unanchored_counts(room), topics_, wanted,
                            pinned, threads_);
  }

  void relabel(std::span<const Topic> numbers) override {
    topics_ = topics_after(numbers);
    two_pass_->relabel(numbers);
    is_current_ = false;
  }

  void add_sample(Average& average) override {
    WordTopicCounts room;
    average.add(current().topics, unanchored_counts(room));
  }

  void read_tokens(const TokenSink& sink) const override {
    two_pass_ ? two_pass_->read_tokens(sink) : emit_tokens(state_.topics, sink, threads_);
  }

  std::vector<Topic> topics() const override { return current().topics; }
  State state() const override { return current(); }

  Histograms histograms() const override {
    return make_histograms(corpus_, current(), topics_, threads_);
  }

 private:
  const State& current() const {
    if (!std::exchange(is_current_, true))
      two_pass_ ? two_pass_->read_state(state_) : sweeper_->read_counts(state_.word_topic);
    return state_;
  }

  /// The result is in `room` if there are anchors to take out.
  const WordTopicCounts& unanchored_counts(WordTopicCounts& room) const {
    if (anchors_.empty()) return current().word_topic;
    remove_anchors(room = current().word_topic, anchors_);
    return room;
  }

  void start_sweeps() {
    current();
    two_pass_.reset();
    if (stages_.is_dense) {
      sweeper_ = std::make_unique<DenseSweeper>(corpus_, state_, topics_, stages_.batching, seed_,
                                                threads_);
    } else {
      sweeper_ = std::make_unique<Finisher>(corpus_, state_, topics_, stages_.batching, seed_,
                                            threads_, labels_.get());
    }
  }

  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  std::vector<Anchor> anchors_;
  std::shared_ptr<const TrainingFeatures> labels_;
  Stages stages_;
  int threads_;
  /// It is filled when it is asked for, in the same memory each time. Sweeps work on its topics.
  mutable State state_;
  mutable bool is_current_ = true;
  std::unique_ptr<TwoPassSampler<Position>> two_pass_;
  std::unique_ptr<Sweeper> sweeper_;
};

/// Makes the calls to the team that the start of any back end makes.
State counted_state(const Corpus& corpus, const TrainOptions& options, int threads,
                    std::span<const Token> start, const WordShare* share) {
  const corpus::Team& team = *corpus.team;
  State state{std::vector<Topic>(start.size()), {}};
  for_each_index(start.size(), threads, [&](std::uint64_t i) { state.topics[i] = start[i].topic; });
  state.word_topic = count_in_matrix(corpus, state.topics,
                                     team.is_leader() ? options.anchors : std::span<const Anchor>(),
                                     options.topics, threads);
  if (team.size() > 1) {
    sum_counts(team, share != nullptr ? *share : share_words(corpus, options.anchors, threads),
               std::exchange(state.word_topic, {}), state.word_topic);
  }
  return state;
}

}  // namespace

std::unique_ptr<StagedBackend> make_staged_backend(const Corpus& corpus,
                                                   const TrainOptions& options, Stages stages,
                                                   int threads, std::span<const Token> start,
                                                   const WordShare* share) {
  if (stages.has_only_sweeps && stages.is_dense) {
    return take_over_sweeps(corpus, options, stages, threads,
                            counted_state(corpus, options, threads, start, share));
  }
  std::uint64_t padded = corpus.tokens() + (corpus.vocabulary.size() * vector_lanes());
  for (const Anchor& anchor : options.anchors) padded += anchor.count;
  if (padded <= std::numeric_limits<std::uint32_t>::max()) {
    return std::make_unique<CpuBackend<std::uint32_t>>(corpus, options, stages, threads, start,
                                                       share);
  }
  return std::make_unique<CpuBackend<std::uint64_t>>(corpus, options, stages, threads, start,
                                                     share);
}

std::unique_ptr<StagedBackend> take_over_sweeps(const Corpus& corpus, const TrainOptions& options,
                                                Stages stages, int threads, State state) {
  return std::make_unique<CpuBackend<std::uint32_t>>(corpus, options, stages, threads,
                                                     std::move(state));
}

std::unique_ptr<Backend> make_backend(const Corpus& corpus, const TrainOptions& options,
                                      int threads, std::span<const Token> start,
                                      const WordShare* share) {
  return make_staged_backend(corpus, options, {options.topics}, threads, start, share);
}

}  // namespace ldatrain::lda::cpu
