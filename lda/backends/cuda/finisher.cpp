#include <algorithm>
#include <vector>

#include "alias/cuda/build.hpp"
#include "lda/backends/cuda/sweeper.hpp"
#include "lda/backends/cuda/sweeps.hpp"

namespace ldatrain::lda::cuda {
namespace {

class Finisher final : public Sweeper {
 public:
  Finisher(const Job& job, std::size_t part, const CommonTables& common, TokenStore& tokens)
      : job_(job),
        part_(part),
        common_(common),
        tokens_(tokens),
        // During a batch, each token can leave one topic and enter another.
        count_offsets_(count_offsets(job.share.sizes, job.options.topics, 2)),
        row_offsets_(list_offsets(job.share.sizes, job.options.topics)) {}

  void grow(std::uint64_t bytes) override {
    constexpr std::uint64_t kMostBytesPerToken = 12;
    bytes = std::min(bytes, kMostBytesPerToken * job_.corpus.tokens());
    const std::uint64_t affordable =
        1 + ((bytes - std::min(bytes, Workers::kPadding)) / Workers::bytes_each(topics()));
    const auto [begin, end] = job_.parts[part_].documents;
    const std::uint64_t pieces =
        (end - begin) + (job_.words_of({begin, end}).size() / job_.stages.batching.longest_piece);
    workers_ = static_cast<std::uint32_t>(std::min<std::uint64_t>(
        {affordable, Workers::most_useful(),
         std::max<std::uint64_t>(alias::divide_up(pieces, job_.stages.batches()), 1)}));
  }

  void lay_out(Arena& arena) override {
    sweep_ = {WordRows::take(arena, job_.words(), row_offsets_.back()),
              ConditionalMemory::take(arena, topics()), Workers::take(arena, workers_, topics()),
              0};
    device_count_offsets_ = arena.take<std::uint64_t>(count_offsets_.size());
    mailbox_ = mailbox_for_moves(arena, job_, part_);
    tallies_ = {{arena.take<std::uint32_t>(count_offsets_.back()).data(),
                 device_count_offsets_.data(), job_.words(), topics()},
                arena.take<std::uint8_t>(job_.words()),
                common_.topic_totals.first(topics()),
                common_.histograms.documents,
                mailbox_.outbox};
    prior_weights_ = arena.take<float>(topics());
    prior_offsets_ = arena.take<std::uint64_t>(2);
    build_scratch_ = arena.take<std::byte>(
        alias::cuda::batch_scratch_bytes(topics(), {prior_offsets_, {}, topics()}));
  }

  std::size_t workers() const override { return workers_; }

  void start() override {
    cudaStream_t stream = common_.stream;
    send(count_offsets_, device_count_offsets_.data(), stream);
    send(row_offsets_, sweep_.rows.offsets.data(), stream);
    send(std::vector<std::uint64_t>{0, topics()}, prior_offsets_.data(), stream);
    add_counts(common_.counts.device, tallies_.word_topic, stream);
    fill_bytes(tallies_.is_stale, 1, stream);
  }

  void sweep(std::size_t batch, const Priors& priors, Random random) override {
    cudaStream_t stream = common_.stream;
    sweep_.beta = static_cast<float>(priors.beta);
    sweep_.alpha_rows = common_.alpha_rows;
    alpha_.set(priors.alpha, sweep_.tables.alpha.data(), stream);
    if (batch == 0) tallies_.histogram.clear(stream);
    if (!job_.is_alone()) mailbox_.outbox.clear(stream);
    refresh_rows(tallies_, sweep_.rows, stream);
    prepare_conditional(sweep_.tables, tallies_.topic_totals.data(),
                        priors.beta_sum(job_.used_words), prior_weights_.data(), stream);
    alias::cuda::build_batch<float>(prior_weights_, {prior_offsets_, {}, topics()},
                                    sweep_.tables.prior_table, build_scratch_, stream);
    tokens_.for_each_part(batch, [&](const BatchPart& part) {
      finish_documents(sweep_, part, random, tallies_, stream);
    });
  }

  const Mailbox& mailbox() const override { return mailbox_; }

  void receive(std::span<const std::uint32_t> message, bool is_own) override {
    if (!is_own) add_moves(message, tallies_, common_.stream);
  }

  KnownCounts counts() override { return {tallies_.word_topic, count_offsets_}; }

  void count_documents() override {}  // the sweep has done so

 private:
  std::uint32_t topics() const { return job_.options.topics; }

  const Job& job_;
  std::size_t part_;
  const CommonTables& common_;
  TokenStore& tokens_;
  std::vector<std::uint64_t> count_offsets_;
  std::vector<std::uint64_t> row_offsets_;
  std::uint32_t workers_ = 1;

  Sweep sweep_{};
  Tallies tallies_{};
  std::span<std::uint64_t> device_count_offsets_;
  std::span<float> prior_weights_;
  std::span<std::uint64_t> prior_offsets_;  ///< Of a batch of one table.
  std::span<std::byte> build_scratch_;
  Mailbox mailbox_{};
  DeviceAlpha alpha_;
};

}  // namespace

std::unique_ptr<Sweeper> make_finisher(const Job& job, std::size_t part, const CommonTables& common,
                                       TokenStore& tokens) {
  return std::make_unique<Finisher>(job, part, common, tokens);
}

}  // namespace ldatrain::lda::cuda
