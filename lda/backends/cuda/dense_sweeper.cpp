#include <algorithm>

#include "lda/backends/cuda/dense_sweep.hpp"
#include "lda/backends/cuda/primitives/changes.hpp"
#include "lda/backends/cuda/sweeper.hpp"

namespace ldatrain::lda::cuda {
namespace {

class DenseSweeper final : public Sweeper {
 public:
  DenseSweeper(const Job& job, std::size_t part, const CommonTables& common, TokenStore& tokens)
      : job_(job), part_(part), common_(common), tokens_(tokens) {}

  void lay_out(Arena& arena) override {
    const std::uint32_t topics = job_.options.topics;
    const std::size_t stride = dense_stride(topics);
    const std::uint64_t entries = job_.words() * stride;
    if (sends_changes()) {
      mailbox_ = Mailbox::take(arena, part_, job_.parts.size(), [&](std::size_t i) {
        const std::uint64_t changes = 2 * job_.parts[i].most_batch_tokens;
        return room_for_changes(job_.words(), std::min(changes, entries), changes);
      });
    } else {
      mailbox_ = mailbox_for_moves(arena, job_, part_);
    }
    tables_ = {topics,
               0,
               arena.take<std::uint32_t>(entries),
               arena.take<RoundedCount>(entries),
               arena.take<std::uint32_t>(entries),
               arena.take<std::uint8_t>(job_.words()),
               common_.topic_totals.first(topics),
               arena.take<float>(stride),
               arena.take<float>(stride),
               arena.take<std::uint32_t>(job_.parts[part_].most_batch_tokens /
                                         steps_per_launch(topics) * stride),
               sends_changes() ? Outbox{} : mailbox_.outbox};
  }

  std::size_t workers() const override { return job_.corpus.documents() + 1; }

  void start() override {
    add_counts(common_.counts.device, rows_of(tables_.frozen), common_.stream);
    round_dense(tables_, common_.stream);
  }

  void sweep(std::size_t batch, const Priors& priors, Random random) override {
    cudaStream_t stream = common_.stream;
    tables_.beta = static_cast<float>(priors.beta);
    tables_.alpha_rows = common_.alpha_rows;
    alpha_.set(priors.alpha, tables_.alpha.data(), stream);
    freeze_dense(tables_, stream);
    prepare_dense(tables_, priors.beta_sum(job_.used_words), stream);
    if (job_.is_in_team()) mailbox_.outbox.clear(stream);
    tokens_.for_each_part(
        batch, [&](const BatchPart& part) { sweep_dense(tables_, part, random, stream); });
    if (!sends_changes()) return;
    list_changes(rows_of(tables_.moves), nullptr, rows_of(tables_.frozen), mailbox_.outbox, stream);
    fill_bytes(tables_.is_stale, 1, stream);
  }

  const Mailbox& mailbox() const override { return mailbox_; }

  void receive(std::span<const std::uint32_t> message, bool is_own) override {
    if (sends_changes()) {
      add_changes(message, rows_of(tables_.moves), common_.stream);  // listing took its own out
    } else if (!is_own) {
      add_dense_moves(message, tables_, common_.stream);
    }
  }

  KnownCounts counts() override {
    freeze_dense(tables_, common_.stream);
    return {rows_of(tables_.frozen)};
  }

  void count_documents() override {
    const CountHistogram& histogram = common_.histograms.documents;
    histogram.clear(common_.stream);
    tokens_.for_each_documents([&](const Documents& documents) {
      add_dense_documents(documents, tables_.topics, histogram, common_.stream);
    });
  }

 private:
  /// Many moves of a large batch change the same count, so changes make a shorter message. But the
  /// CPUs of a team take only moves.
  bool sends_changes() const { return job_.parts.size() > 1 && !job_.is_in_team(); }

  WordCounts rows_of(std::span<std::uint32_t> matrix) const {
    return {matrix.data(), nullptr, job_.words(), dense_stride(tables_.topics)};
  }

  const Job& job_;
  std::size_t part_;
  const CommonTables& common_;
  TokenStore& tokens_;
  DenseTables tables_{};
  Mailbox mailbox_{};
  DeviceAlpha alpha_;
};

}  // namespace

std::unique_ptr<Sweeper> make_dense_sweeper(const Job& job, std::size_t part,
                                            const CommonTables& common, TokenStore& tokens) {
  return std::make_unique<DenseSweeper>(job, part, common, tokens);
}

}  // namespace ldatrain::lda::cuda
