#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/batch_store.hpp"
#include "lda/backends/cuda/dense_sweep.hpp"
#include "lda/backends/cuda/gpus.hpp"
#include "lda/base/threads.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// Dense sweeps on the first GPU, in one allocation that is planned before any work.
class DenseBackend final : public SweepingBackend {
 public:
  DenseBackend(const Corpus& corpus, const TrainOptions& options, std::span<const Topic> start)
      : corpus_(corpus),
        topics_(options.topics),
        seed_(options.seed),
        threads_(resolve_threads(options.threads)),
        gpu_(chosen_gpus(options.device).front()),
        used_words_(used_words(corpus)),
        store_(corpus, kDenseBatches) {
    use_gpu(gpu_);
    const std::uint64_t table_bytes = lay_out(nullptr);
    const Budget budget(options.device);
    budget.require(table_bytes + store_.least_bytes(), "a dense sweep");
    const std::uint64_t token_bytes = store_.fit(budget.bytes() - table_bytes);
    log_device(options.device,
               size_name(table_bytes) + " for the counts and " + size_name(token_bytes) +
                   (store_.is_resident() ? " for the tokens" : " for tokens that are streamed"));

    memory_ = alias::cuda::DeviceArray<std::byte>(table_bytes + token_bytes);
    stream_ = alias::cuda::make_stream();
    lay_out(memory_.data());
    std::vector<std::uint32_t> matrix(tables_.live.size());
    const std::vector<std::uint64_t> totals =
        count_dense(corpus, start, options.anchors, topics_, matrix);
    fill_bytes(std::span(memory_.data(), table_bytes), 0, stream_.get());
    fill_bytes(tables_.is_stale, 1, stream_.get());
    send(matrix, tables_.live.data(), stream_.get());
    send(totals, tables_.topic_totals.data(), stream_.get());
    store_.start(memory_.data() + table_bytes, stream_.get(), start);
    alias::cuda::synchronize(stream_.get());
  }

  void sweep(std::uint32_t iteration, const Priors& priors) override {
    const Phase phase("dense sweep");
    use_gpu(gpu_);
    tables_.beta = static_cast<float>(priors.beta);
    alpha_.set(priors.alpha, tables_.alpha.data(), stream_.get());
    const Random random = stream(seed_, iteration, Purpose::kSweep);
    for (std::size_t batch = 0; batch < store_.batches(); ++batch) {
      start_dense_batch(tables_, priors.beta_sum(used_words_), stream_.get());
      store_.for_each_shard(batch, [&](const Documents& documents, std::size_t first) {
        sweep_dense(tables_, documents, first, random, stream_.get());
      });
    }
  }

  void wait() const override { alias::cuda::synchronize(stream_.get()); }

  void read_tokens(const TokenSink& sink) const override {
    use_gpu(gpu_);
    emit_tokens(store_.topics(), sink);
  }

  State state() const override {
    use_gpu(gpu_);
    return {store_.topics(),
            sparse_counts(download(tables_.live, stream_.get()), topics_, threads_)};
  }

  Histograms histograms() const override {
    return make_histograms(corpus_, state(), topics_, threads_);
  }

 private:
  /// Returns the bytes that the tables take.
  std::uint64_t lay_out(std::byte* memory) {
    const std::size_t words = corpus_.vocabulary.size();
    const std::size_t stride = dense_stride(topics_);
    Arena arena(memory);
    tables_ = {topics_,
               0,
               arena.take<std::uint32_t>(words * stride),
               arena.take<std::uint32_t>(words * stride),
               arena.take<std::uint8_t>(words),
               arena.take<std::uint64_t>(stride),
               arena.take<float>(stride),
               arena.take<float>(stride)};
    return arena.used();
  }

  const Corpus& corpus_;
  std::uint32_t topics_;
  std::uint64_t seed_;
  int threads_;
  int gpu_;
  std::size_t used_words_;
  alias::cuda::DeviceArray<std::byte> memory_;
  alias::cuda::Stream stream_;
  BatchStore store_;  ///< After the memory and the stream, which it uses until its end.
  DenseTables tables_{};
  DeviceAlpha alpha_;
};

}  // namespace

std::unique_ptr<Backend> make_dense_backend(const Corpus& corpus, const TrainOptions& options,
                                            std::span<const Topic> start) {
  return std::make_unique<DenseBackend>(corpus, options, start);
}

}  // namespace ldatrain::lda::cuda
