#include <algorithm>
#include <deque>

#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/batch_store.hpp"
#include "lda/backends/cuda/dense_sweep.hpp"
#include "lda/backends/cuda/gpus.hpp"
#include "lda/backends/cuda/job.hpp"
#include "lda/backends/cuda/primitives/changes.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// One GPU's part of the dense sweeps, in one allocation. It has the whole matrix.
class DensePart {
 public:
  /// Plans the memory, and allocates none.
  DensePart(const Job& job, std::size_t part, int gpu)
      : job_(job),
        part_(part),
        card_{gpu, nullptr, {}},
        store_(job.corpus, job.parts[part].documents, kDenseBatches) {
    use_gpu(gpu);
    table_bytes_ = lay_out(nullptr);
    const Budget budget(job.options.device);
    budget.require(table_bytes_ + store_.least_bytes(), "a dense sweep");
    token_bytes_ = store_.fit(budget.bytes() - table_bytes_);
  }

  void start(cudaStream_t stream, std::span<const std::uint32_t> matrix,
             std::span<const std::uint64_t> totals, std::span<const Topic> topics) {
    use_gpu(card_.gpu);
    log_device(job_.options.device,
               size_name(table_bytes_) + " for the counts and " + size_name(token_bytes_) +
                   (store_.is_resident() ? " for the tokens" : " for tokens that are streamed"));
    card_.stream = stream;
    memory_ = alias::cuda::DeviceArray<std::byte>(table_bytes_ + token_bytes_);
    lay_out(memory_.data());
    fill_bytes(std::span(memory_.data(), table_bytes_), 0, stream);
    std::vector<std::uint64_t> offsets(row_offsets_.size());
    for (std::size_t w = 0; w < offsets.size(); ++w) offsets[w] = w * dense_stride(tables_.topics);
    send(offsets, row_offsets_.data(), stream);
    send(matrix, tables_.frozen.data(), stream);
    send(totals, tables_.topic_totals.data(), stream);
    store_.start(memory_.data() + table_bytes_, stream, topics, job_.corpus.documents());
  }

  const Card& card() const { return card_; }
  std::span<std::uint64_t> total_moves() const { return tables_.total_moves; }

  /// With several GPUs, it leaves its moves in the outbox.
  void sweep(std::size_t batch, const Priors& priors, Random random) {
    use_gpu(card_.gpu);
    tables_.beta = static_cast<float>(priors.beta);
    beta_sum_ = priors.beta_sum(job_.used_words);
    alpha_.set(priors.alpha, tables_.alpha.data(), card_.stream);
    freeze();
    store_.for_each_shard(batch, true, [&](const BatchPart& part) {
      sweep_dense(tables_, part, random, card_.stream);
    });
    if (job_.is_alone()) return;
    list_changes(rows_of(tables_.moves), nullptr, rows_of(tables_.frozen), card_.mailbox.outbox,
                 card_.stream);
  }

  void receive(std::span<const std::uint32_t> message) const {
    add_changes(message, rows_of(tables_.frozen), card_.stream);
  }

  /// Queues the histogram of this part's n_dk, and in the first part of n_wk.
  void count_histogram() {
    freeze();
    histogram_.clear(card_.stream);
    for (std::size_t batch = 0; batch < store_.batches(); ++batch) {
      store_.for_each_shard(batch, false, [&](const BatchPart& part) {
        add_dense_documents(part.documents, tables_.topics, histogram_, card_.stream);
      });
    }
    if (part_ == 0) add_word_counts(rows_of(tables_.frozen), histogram_, card_.stream);
  }

  // These wait for the GPU.

  void read_histogram(std::vector<CountHistogram::Bin>& bins) const {
    use_gpu(card_.gpu);
    histogram_.read(bins, card_.stream);
  }

  void read_topics(std::span<Topic> all) const {
    use_gpu(card_.gpu);
    store_.read_topics(all);
  }

  std::vector<std::uint32_t> matrix() const {
    freeze();
    return download(tables_.frozen, card_.stream);
  }

  /// After count_histogram(), as is the next.
  std::uint32_t count_of(WordId word, Topic topic) const {
    use_gpu(card_.gpu);
    return download_count(rows_of(tables_.frozen), word, topic, card_.stream);
  }

  std::vector<std::uint64_t> topic_totals() const {
    use_gpu(card_.gpu);
    return download(tables_.topic_totals, card_.stream);
  }

 private:
  void freeze() const {
    use_gpu(card_.gpu);
    freeze_dense(tables_, beta_sum_, card_.stream);
  }

  WordCounts rows_of(std::span<std::uint32_t> matrix) const {
    return {matrix.data(), row_offsets_.data(), job_.words(), dense_stride(tables_.topics)};
  }

  /// Returns the bytes that the tables take.
  std::uint64_t lay_out(std::byte* memory) {
    const std::uint32_t topics = job_.options.topics;
    const std::size_t stride = dense_stride(topics);
    const std::uint64_t entries = job_.words() * stride;
    Arena arena(memory);
    tables_ = {topics,
               0,
               arena.take<std::uint32_t>(entries),
               arena.take<std::uint32_t>(entries),
               arena.take<std::uint8_t>(job_.words()),
               arena.take<std::uint64_t>(topics),
               arena.take<std::uint64_t>(topics),
               arena.take<float>(stride),
               arena.take<float>(stride)};
    row_offsets_ = arena.take<std::uint64_t>(job_.words() + 1);
    histogram_ = CountHistogram::take(arena, job_);
    card_.mailbox = Mailbox::take(arena, part_, job_.parts.size(), [&](std::size_t i) {
      const std::uint64_t moves =
          2 * most_batch_tokens(job_.corpus, job_.parts[i].documents, kDenseBatches);
      return room_for_changes(job_.words(), std::min(moves, entries), moves);
    });
    return arena.used();
  }

  const Job& job_;
  std::size_t part_;
  Card card_;
  std::uint64_t table_bytes_ = 0;
  std::uint64_t token_bytes_ = 0;
  alias::cuda::DeviceArray<std::byte> memory_;
  BatchStore store_;  ///< After the memory, which it uses until its end.
  DenseTables tables_{};
  float beta_sum_ = 1;
  std::span<std::uint64_t> row_offsets_;
  CountHistogram histogram_{};
  DeviceAlpha alpha_;
};

/// Each GPU sweeps its own documents of a batch, and then gets the moves of the others.
class DenseBackend final : public SweepingBackend {
 public:
  DenseBackend(const Corpus& corpus, const TrainOptions& options, std::span<const Topic> start)
      : job_(corpus, options), gpus_(chosen_gpus(options.device)), exchange_(gpus_) {
    for (std::size_t i = 0; i < gpus_.size(); ++i) parts_.emplace_back(job_, i, gpus_[i]);
    std::vector<std::uint32_t> matrix(std::size_t{job_.words()} * dense_stride(options.topics));
    const std::vector<std::uint64_t> totals =
        count_dense(corpus, start, options.anchors, options.topics, matrix);
    for (std::size_t i = 0; i < gpus_.size(); ++i) {
      use_gpu(gpus_[i]);
      streams_.push_back(alias::cuda::make_stream());
      parts_[i].start(streams_[i].get(), matrix, totals, start);
      cards_.push_back(parts_[i].card());
    }
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    const Phase phase("dense sweep");
    const Random random = stream(job_.options.seed, iteration, Purpose::kSweep);
    for (std::size_t batch = 0; batch < std::min(kDenseBatches, job_.corpus.documents()); ++batch) {
      for (DensePart& part : parts_) part.sweep(batch, priors, random);
      exchange_.share(cards_,
                      [&](std::size_t i, std::size_t, std::span<const std::uint32_t> message) {
                        parts_[i].receive(message);
                      });
      exchange_.sum(cards_, [&](std::size_t i) { return parts_[i].total_moves(); });
    }
  }

  void wait() const override {
    for (const alias::cuda::Stream& stream : streams_) alias::cuda::synchronize(stream.get());
  }

  void read_tokens(const TokenSink& sink) const override { emit_tokens(topics(), sink); }

  State state() const override {
    return {topics(), sparse_counts(parts_[0].matrix(), job_.options.topics, job_.threads())};
  }

  Histograms histograms() const override { return histograms_without({}); }

  std::optional<Histograms> unanchored_histograms() const override {
    return histograms_without(job_.options.anchors);
  }

 private:
  Histograms histograms_without(std::span<const Anchor> anchors) const {
    const Phase phase("histograms");
    for (DensePart& part : parts_) part.count_histogram();
    return read_histograms(parts_, job_, anchors);
  }

  std::vector<Topic> topics() const {
    std::vector<Topic> all(job_.corpus.tokens());
    for (const DensePart& part : parts_) part.read_topics(all);
    return all;
  }

  Job job_;
  std::vector<int> gpus_;
  std::vector<alias::cuda::Stream> streams_;  ///< Before all that use them.
  mutable std::deque<DensePart> parts_;       ///< Reading from a GPU uses its scratch memory.
  Exchange exchange_;
  std::vector<Card> cards_;
};

}  // namespace

std::unique_ptr<Backend> make_dense_backend(const Corpus& corpus, const TrainOptions& options,
                                            std::span<const Topic> start) {
  return std::make_unique<DenseBackend>(corpus, options, start);
}

}  // namespace ldatrain::lda::cuda
