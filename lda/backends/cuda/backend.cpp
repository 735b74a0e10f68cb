#include "lda/backends/cuda/backend.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <optional>
#include <utility>

#include "lda/backends/cuda/gpu_part.hpp"
#include "lda/backends/cuda/gpus.hpp"

namespace ldatrain::lda::cuda {
namespace {

using Parts = std::deque<GpuPart>;

/// Makes the part's GPU the current one.
GpuPart& on(GpuPart& part) {
  use_gpu(part.gpu());
  return part;
}

/// Each GPU sums over its documents, and the first over the words too.
class GpuOverlaps final : public TopicOverlaps {
 public:
  GpuOverlaps(Parts& parts, const corpus::Team& team) : parts_(parts), team_(team) {}

  void start(std::span<const Topic> numbers) override {
    for (GpuPart& part : parts_) {
      on(part).tokens().copy_topics();
      part.overlaps().start(numbers, part.stream());
    }
  }

  std::vector<Nats> of(Range topics) override {
    for (GpuPart& part : parts_) on(part).overlaps().focus_on(topics, part.stream());
    GpuPart& first = on(parts_.front());
    first.with_unanchored_counts([&](WordCounts counts) {
      first.overlaps().add_words(counts, static_cast<std::uint32_t>(team_.rank()),
                                 static_cast<std::uint32_t>(team_.size()), first.stream());
    });
    for (GpuPart& part : parts_) {
      on(part).tokens().for_each_documents([&](const Documents& documents) {
        part.overlaps().add_documents(documents, part.stream());
      });
    }
    std::vector<Nats> all(first.overlaps().sums().size());
    for (GpuPart& part : parts_) {
      std::ranges::transform(download(on(part).overlaps().sums(), part.stream()), all, all.begin(),
                             std::plus());
    }
    return all;
  }

 private:
  Parts& parts_;
  const corpus::Team& team_;
};

/// Shares each step among the GPUs. Each has one allocation, which is planned before any work.
class CudaBackend final : public GpuBackend {
 public:
  CudaBackend(const Corpus& corpus, const TrainOptions& options, Stages stages,
              std::span<const Token> start, const WordShare* share)
      : job_(corpus, options, stages, share),
        gpus_(chosen_gpus(options.device, *corpus.team)),
        exchange_(gpus_) {
    for (const int gpu : gpus_) {
      use_gpu(gpu);
      parts_.emplace_back(job_, parts_.size(), gpu);
    }
    std::vector<std::uint32_t> ranks(job_.share.ranks.begin(), job_.share.ranks.end());
    for (GpuPart& part : parts_) on(part).start(start, ranks);
    merge(true);
  }

  std::vector<Description> describe() const override {
    std::vector<Description> all;
    all.reserve(parts_.size());
    for (GpuPart& part : parts_) all.push_back(on(part).describe());
    return all;
  }

  void iterate(std::uint32_t iteration, const Target& target) override {
    for (GpuPart& part : parts_) on(part).two_pass().pass_words(iteration, target);
    merge(false);
    for (GpuPart& part : parts_) on(part).two_pass().pass_documents();
    merge(true);
  }

  std::vector<Topic> plan_merges(std::uint32_t wanted, std::uint32_t pinned) const override {
    const Phase phase("plan merges");
    GpuOverlaps overlaps(parts_, *job_.corpus.team);
    return lda::plan_merges(overlaps, *job_.corpus.team, topic_totals(false), wanted, pinned);
  }

  void relabel(std::span<const Topic> numbers) override {
    for (GpuPart& part : parts_) on(part).two_pass().relabel(numbers);
    merge(true);
  }

  void sweep_with(std::uint32_t iteration, const Priors& priors,
                  const SharedAlphaRows& rows) override {
    if (!is_sweeping_) start_sweeps();
    const Phase phase(job_.stages.is_dense ? "dense sweep" : "finishing sweep");
    if (std::exchange(alpha_rows_, rows) != rows) {
      for (GpuPart& part : parts_) on(part).set_alpha_rows(rows.get());
    }
    const Random random = stream(job_.options.seed, iteration, Purpose::kSweep);
    for (std::size_t batch = 0; batch < job_.stages.batches(); ++batch) {
      for (GpuPart& part : parts_) on(part).sweeper().sweep(batch, priors, random);
      exchange_.share(cards_,
                      [&](std::size_t i, std::size_t sender, std::span<const std::uint32_t> list) {
                        parts_[i].sweeper().receive(list, i == sender);
                      });
      if (job_.is_in_team()) share_moves_with_team();
    }
  }

  void add_sample(Average& average) override {
    const Phase phase("sample");
    if (!has_sums()) {
      State sample = state();
      remove_anchors(sample.word_topic, job_.options.anchors);
      average.add(sample);
      return;
    }
    for (GpuPart& part : parts_) {
      on(part).tokens().for_each_documents(
          [&](const RankedDocuments& shard) { part.sums()->add_documents(shard, part.stream()); });
    }
    GpuPart& first = on(parts_.front());
    first.with_unanchored_counts([&](WordCounts counts) {
      first.sums()->add_words(counts, average.words().samples, first.stream());
    });
    average.count_sample(download(std::span(first.sums()->excess, 1), first.stream()).front());
  }

  void complete(Average& average) const override {
    if (!has_sums() || completed_samples_ == average.words().samples) return;
    std::vector<WordTopicCounts> documents;
    for (GpuPart& part : parts_) {
      const SampleSums& sums = *on(part).sums();
      sums.reader.read_runs({sums.documents}, job_.threads, part.stream(), documents);
    }
    const GpuPart& first = on(parts_.front());
    average.set_sums(first.sums()->reader.read({first.sums()->words}, job_.threads, first.stream()),
                     std::move(documents));
    completed_samples_ = average.words().samples;
  }

  void wait() const override {
    for (const GpuPart& part : parts_) alias::cuda::synchronize(part.stream());
  }

  void start_copy() const override {
    for (GpuPart& part : parts_) on(part).tokens().start_copy();
  }

  std::vector<Topic> finish_copy() const override {
    std::vector<Topic> all(job_.corpus.tokens());
    for (GpuPart& part : parts_) on(part).tokens().finish_copy(all);
    return all;
  }

  void read_tokens(const TokenSink& sink) const override {
    if (is_sweeping_) {
      emit_tokens(topics(), sink, job_.threads);
      return;
    }
    for (GpuPart& part : parts_) on(part).tokens().read_tokens(sink);
  }

  State state() const override {
    State state{topics(), {}};
    GpuPart& first = on(parts_.front());
    state.word_topic = first.common().reader.read(first.counts(), job_.threads, first.stream());
    return state;
  }

  Histograms histograms() const override { return read_histograms(true); }
  std::optional<Histograms> unanchored_histograms() const override {
    return read_histograms(false);
  }

 private:
  bool has_sums() const {
    return std::ranges::all_of(parts_, [](const GpuPart& part) { return part.sums() != nullptr; });
  }

  Histograms read_histograms(bool with_anchors) const {
    const Phase phase("histograms");
    for (GpuPart& part : parts_) on(part).count_histograms(with_anchors);
    std::vector<std::uint64_t> bins;
    for (GpuPart& part : parts_) on(part).common().histograms.read(bins, part.stream());
    return histograms_of(std::move(bins), job_, topic_totals(with_anchors));
  }

  /// In sweeps, they must have been brought up to date with the counts.
  std::vector<std::uint64_t> topic_totals(bool with_anchors) const {
    const GpuPart& first = on(parts_.front());
    std::vector<std::uint64_t> totals = download(first.common().topic_totals, first.stream());
    if (with_anchors) return totals;
    for (const Anchor& anchor : job_.options.anchors) totals[anchor.topic] -= anchor.count;
    return totals;
  }

  void merge(bool has_totals) const {
    if (job_.is_alone()) return;
    std::vector<PartialCounts> counts;
    counts.reserve(parts_.size());
    for (GpuPart& part : parts_)
      counts.push_back(part.two_pass().partial_counts(part.gpu(), has_totals));
    merge_counts(job_, exchange_, counts);
  }

  void start_sweeps() {
    for (const GpuPart& part : parts_) {
      if (const std::optional<TooLarge>& refusal = part.refusal_of_sweeps())
        throw TooLarge(*refusal);
    }
    for (GpuPart& part : parts_) {
      on(part).start_sweeps();
      cards_.push_back({part.gpu(), part.stream(), part.sweeper().mailbox()});
    }
    is_sweeping_ = true;
  }

  void share_moves_with_team() {
    std::vector<std::vector<std::uint32_t>> messages(parts_.size());
    std::vector<std::span<const Move>> own(parts_.size());
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      messages[i] = on(parts_[i]).sweeper().mailbox().outbox.read(parts_[i].stream());
      own[i] = moves_in(messages[i]);
    }
    const std::vector<Move> others = exchange_moves(*job_.corpus.team, own);
    for (GpuPart& part : parts_) {
      const std::span<std::uint32_t> room = on(part).sweeper().mailbox().outbox.units;
      for (std::span left = others; !left.empty();) {
        const std::span piece = left.first(std::min(left.size(), room.size() / kUnitsPerMove));
        send(piece, reinterpret_cast<Move*>(room.data()), part.stream());
        part.sweeper().receive(room.first(kUnitsPerMove * piece.size()), false);
        left = left.subspan(piece.size());
      }
    }
  }

  Job job_;
  std::vector<int> gpus_;
  mutable Parts parts_;  ///< Reading from a GPU uses its scratch memory.
  Exchange exchange_;    ///< After the parts, whose streams it uses until its end.
  std::vector<Card> cards_;
  bool is_sweeping_ = false;
  SharedAlphaRows alpha_rows_;  ///< Those that the GPUs have.
  mutable std::uint32_t completed_samples_ = 0;
};

}  // namespace

std::unique_ptr<GpuBackend> make_staged_backend(const Corpus& corpus, const TrainOptions& options,
                                                Stages stages, std::span<const Token> start,
                                                const WordShare* share) {
  return std::make_unique<CudaBackend>(corpus, options, stages, start, share);
}

}  // namespace ldatrain::lda::cuda
