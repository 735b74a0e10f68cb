#include "lda/backends/cuda/finisher.hpp"

#include "alias/cuda/build.hpp"

namespace ldatrain::lda::cuda {

Finisher::Finisher(const Job& job)
    : job_(job),
      // During a batch, each token can leave one topic and enter another.
      count_offsets_(count_offsets(job.share.sizes, job.options.topics, 2)),
      row_offsets_(list_offsets(job.share.sizes, job.options.topics)),
      store_(job.corpus, kBatches) {}

Finisher::Tables Finisher::lay_out(Arena& arena, std::uint32_t workers) const {
  const std::uint32_t topics = job_.options.topics;
  Tables tables{};
  tables.sweep = {WordRows::take(arena, job_.words(), row_offsets_.back()),
                  ConditionalMemory::take(arena, topics), Workers::take(arena, workers, topics), 0};
  tables.count_offsets = arena.take<std::uint64_t>(count_offsets_.size());
  tables.tallies = {{arena.take<std::uint32_t>(count_offsets_.back()).data(),
                     tables.count_offsets.data(), job_.words(), topics},
                    arena.take<std::uint8_t>(job_.words()),
                    arena.take<std::uint64_t>(topics),
                    CountHistogram::take(arena, job_)};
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
      1 + ((spare - std::min<std::uint64_t>(spare, 3 * Arena::kAlignment)) /
           (Workers::kBytesPerTopic * job_.options.topics));
  workers_ = static_cast<std::uint32_t>(
      std::min<std::uint64_t>({affordable, Workers::most_useful(), store_.largest_batch()}));
  return table_bytes(workers_) + store_.fit(budget - table_bytes(workers_));
}

void Finisher::start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics) {
  const Phase phase("set-up of the finishing sweeps");
  stream_ = stream;
  Arena arena(memory);
  tables_ = lay_out(arena, workers_);
  fill_bytes(std::span(memory, arena.used()), 0, stream);
  send(count_offsets_, tables_.count_offsets.data(), stream);
  send(row_offsets_, tables_.sweep.rows.offsets.data(), stream);
  send(std::vector<std::uint64_t>{0, job_.options.topics}, tables_.prior_offsets.data(), stream);
  send(job_.options.anchors, tables_.anchors.data(), stream);
  add_entries(tables_.anchors, tables_.tallies.word_topic, tables_.tallies.topic_totals, stream);

  store_.start(memory + arena.used(), stream, topics);
  for (std::size_t batch = 0; batch < store_.batches(); ++batch) {
    store_.for_each_shard(batch, [&](const Documents& documents, std::size_t) {
      count_documents(documents, tables_.tallies, stream);
    });
  }
}

void Finisher::sweep(std::uint32_t iteration, const Priors& priors) {
  const Phase phase("finishing sweep");
  Sweep& sweep = tables_.sweep;
  const Tallies& tallies = tables_.tallies;
  sweep.beta = static_cast<float>(priors.beta);
  alpha_.set(priors.alpha, sweep.tables.alpha.data(), stream_);
  const Random random = stream(job_.options.seed, iteration, Purpose::kSweep);
  tallies.histogram.clear(stream_);
  for (std::size_t batch = 0; batch < store_.batches(); ++batch) {
    refresh_rows(tallies, sweep.rows, stream_);
    prepare_conditional(sweep.tables, tallies.topic_totals.data(), priors.beta_sum(job_.used_words),
                        tables_.prior_weights.data(), stream_);
    alias::cuda::build_batch<float>(tables_.prior_weights,
                                    {tables_.prior_offsets, {}, job_.options.topics},
                                    sweep.tables.prior_table, tables_.build_scratch, stream_);
    store_.for_each_shard(batch, [&](const Documents& documents, std::size_t first) {
      finish_documents(sweep, documents, first, random, tallies, stream_);
    });
  }
  add_word_counts(tallies.word_topic, tallies.histogram, stream_);
}

WordTopicCounts Finisher::word_topic() const {
  return download_counts(tables_.tallies.word_topic, count_offsets_, stream_);
}

Histograms Finisher::histograms() const {
  std::vector<CountHistogram::Bin> bins;
  tables_.tallies.histogram.read(bins, stream_);
  return histograms_of(std::move(bins), job_, download(tables_.tallies.topic_totals, stream_));
}

}  // namespace ldatrain::lda::cuda
