#include "lda/backends/cuda/finisher.hpp"

#include "alias/cuda/build.hpp"
#include "lda/backends/cuda/gpus.hpp"

namespace ldatrain::lda::cuda {

Finisher::Finisher(const Job& job, std::size_t part, int gpu)
    : job_(job),
      part_(part),
      gpu_(gpu),
      // During a batch, each token can leave one topic and enter another.
      count_offsets_(count_offsets(job.share.sizes, job.options.topics, 2)),
      row_offsets_(list_offsets(job.share.sizes, job.options.topics)),
      store_(job.corpus, job.parts[part].documents, kBatches) {}

Finisher::Tables Finisher::lay_out(Arena& arena, std::uint32_t workers) const {
  const std::uint32_t topics = job_.options.topics;
  Tables tables{};
  tables.sweep = {WordRows::take(arena, job_.words(), row_offsets_.back()),
                  ConditionalMemory::take(arena, topics), Workers::take(arena, workers, topics), 0};
  tables.count_offsets = arena.take<std::uint64_t>(count_offsets_.size());
  tables.mailbox = Mailbox::take(arena, part_, job_.parts.size(), [&](std::size_t i) {
    return Tallies::kUnitsPerMove *
           most_batch_tokens(job_.corpus, job_.parts[i].documents, kBatches);
  });
  tables.tallies = {{arena.take<std::uint32_t>(count_offsets_.back()).data(),
                     tables.count_offsets.data(), job_.words(), topics},
                    arena.take<std::uint8_t>(job_.words()),
                    arena.take<std::uint64_t>(topics),
                    CountHistogram::take(arena, job_),
                    tables.mailbox.outbox};
  tables.prior_weights = arena.take<float>(topics);
  tables.prior_offsets = arena.take<std::uint64_t>(2);
  tables.build_scratch = arena.take<std::byte>(
      alias::cuda::batch_scratch_bytes(topics, {tables.prior_offsets, {}, topics}));
  tables.anchors = arena.take<Anchor>(job_.options.anchors.size());
  return tables;
}

std::uint64_t Finisher::table_bytes(std::uint32_t workers) const {
  Arena arena;
  lay_out(arena, workers);
  return arena.used();
}

std::uint64_t Finisher::fit(std::uint64_t budget) {
  // More workers may have up to half of what is spare, and 12 bytes for each token.
  const std::uint64_t spare = std::min((budget - least_bytes()) / 2, 12 * job_.corpus.tokens());
  const std::uint64_t affordable =
      1 + ((spare - std::min<std::uint64_t>(spare, Workers::kPadding)) /
           Workers::bytes_each(job_.options.topics));
  workers_ = static_cast<std::uint32_t>(std::min<std::uint64_t>(
      {affordable, Workers::most_useful(), std::max<std::uint64_t>(store_.largest_batch(), 1)}));
  return table_bytes(workers_) + store_.fit(budget - table_bytes(workers_));
}

void Finisher::start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics) {
  const Phase phase("set-up of the finishing sweeps");
  use_gpu(gpu_);
  stream_ = stream;
  Arena arena(memory);
  tables_ = lay_out(arena, workers_);
  fill_bytes(std::span(memory, arena.used()), 0, stream);
  send(count_offsets_, tables_.count_offsets.data(), stream);
  send(row_offsets_, tables_.sweep.rows.offsets.data(), stream);
  send(std::vector<std::uint64_t>{0, job_.options.topics}, tables_.prior_offsets.data(), stream);
  send(job_.options.anchors, tables_.anchors.data(), stream);
  add_entries(tables_.anchors, tables_.tallies.word_topic, tables_.tallies.topic_totals, stream);

  store_.start(memory + arena.used(), stream, topics, workers_);
}

void Finisher::empty_outbox() const {
  if (!job_.is_alone()) fill_bytes(std::span(tables_.mailbox.outbox.length, 1), 0, stream_);
}

void Finisher::count(std::size_t batch) {
  use_gpu(gpu_);
  empty_outbox();
  store_.for_each_shard(batch, false, [&](const BatchPart& part) {
    count_documents(part.documents, tables_.tallies, stream_);
  });
}

void Finisher::sweep(std::size_t batch, std::uint32_t iteration, const Priors& priors) {
  use_gpu(gpu_);
  Sweep& sweep = tables_.sweep;
  const Tallies& tallies = tables_.tallies;
  sweep.beta = static_cast<float>(priors.beta);
  alpha_.set(priors.alpha, sweep.tables.alpha.data(), stream_);
  if (batch == 0) tallies.histogram.clear(stream_);
  empty_outbox();
  refresh_rows(tallies, sweep.rows, stream_);
  prepare_conditional(sweep.tables, tallies.topic_totals.data(), priors.beta_sum(job_.used_words),
                      tables_.prior_weights.data(), stream_);
  alias::cuda::build_batch<float>(tables_.prior_weights,
                                  {tables_.prior_offsets, {}, job_.options.topics},
                                  sweep.tables.prior_table, tables_.build_scratch, stream_);
  const Random random = stream(job_.options.seed, iteration, Purpose::kSweep);
  store_.for_each_shard(batch, true, [&](const BatchPart& part) {
    finish_documents(sweep, part, random, tallies, stream_);
  });
}

void Finisher::receive(std::span<const std::uint32_t> message) const {
  add_moves(message, tables_.tallies, stream_);
}

void Finisher::end_sweep() const {
  use_gpu(gpu_);
  if (part_ == 0) add_word_counts(tables_.tallies.word_topic, tables_.tallies.histogram, stream_);
}

void Finisher::read_topics(std::span<Topic> all) const {
  use_gpu(gpu_);
  store_.read_topics(all);
}

void Finisher::read_histogram(std::vector<CountHistogram::Bin>& bins) const {
  use_gpu(gpu_);
  tables_.tallies.histogram.read(bins, stream_);
}

WordTopicCounts Finisher::word_topic() const {
  use_gpu(gpu_);
  return download_counts(tables_.tallies.word_topic, count_offsets_, job_.threads(), stream_);
}

std::uint32_t Finisher::count_of(WordId word, Topic topic) const {
  use_gpu(gpu_);
  return download_count(tables_.tallies.word_topic, word, topic, stream_);
}

std::vector<std::uint64_t> Finisher::topic_totals() const {
  use_gpu(gpu_);
  return download(tables_.tallies.topic_totals, stream_);
}

}  // namespace ldatrain::lda::cuda
