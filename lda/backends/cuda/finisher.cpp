#include "lda/backends/cuda/finisher.hpp"

#include "alias/cuda/build.hpp"

namespace ldatrain::lda::cuda {
namespace {

std::vector<Range> batch_ranks(std::size_t documents) {
  std::vector<Range> batches;
  for (std::size_t batch = 0, begin = 0; batch < std::min(kBatches, documents); ++batch) {
    batches.push_back({begin, begin + alias::divide_up(documents - batch, kBatches)});
    begin = batches.back().end;
  }
  return batches;
}

}  // namespace

Finisher::Finisher(const Job& job)
    : job_(job),
      batches_(batch_ranks(job.corpus.documents())),
      // During a batch, each token can leave one topic and enter another.
      count_offsets_(count_offsets(job.share.sizes, job.options.topics, 2)),
      row_offsets_(list_offsets(job.share.sizes, job.options.topics, 0)),
      sharder_(batches_, 4 * Arena::kAlignment, [this](std::size_t rank) {
        return 4 + (6 * job_.corpus.document(document_at(rank)).size());
      }) {}

std::size_t Finisher::document_at(std::size_t rank) const {
  const auto batch = std::ranges::upper_bound(batches_, rank, {}, &Range::end);
  return (batch - batches_.begin()) + ((rank - batch->begin) * kBatches);
}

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

Documents Finisher::view(std::size_t shard, std::byte* memory, ShardExtent* extent) const {
  Arena arena(memory);
  const std::span<Topic> topics = arena.take<Topic>(shard_tokens_[shard]);
  const std::size_t changing = arena.used();
  const Documents documents{
      topics, arena.take<WordId>(topics.size()),
      arena.take<std::uint32_t>(cut_.shards[shard].end - cut_.shards[shard].begin + 1)};
  if (extent != nullptr) *extent = {changing, arena.used(), arena.used()};
  return documents;
}

std::vector<ShardExtent> Finisher::extents() const {
  std::vector<ShardExtent> all(cut_.shards.size());
  for (std::size_t i = 0; i < all.size(); ++i) view(i, nullptr, &all[i]);
  return all;
}

std::uint64_t Finisher::fit(std::uint64_t budget) {
  // More workers may have up to half of what is spare, and 12 bytes for each token.
  const std::uint64_t spare = std::min((budget - least_bytes()) / 2, 12 * job_.corpus.tokens());
  const std::uint64_t affordable =
      1 + ((spare - std::min<std::uint64_t>(spare, 3 * Arena::kAlignment)) /
           (Workers::kBytesPerTopic * job_.options.topics));
  workers_ = static_cast<std::uint32_t>(
      std::min<std::uint64_t>({affordable, Workers::most_useful(), batches_.front().end}));
  cut_ = sharder_.cut(budget - table_bytes(workers_));
  for (const Range shard : cut_.shards) {
    std::uint64_t& tokens = shard_tokens_.emplace_back();
    for (std::size_t rank = shard.begin; rank < shard.end; ++rank)
      tokens += job_.corpus.document(document_at(rank)).size();
  }
  return table_bytes(workers_) + ShardStore::device_bytes(extents(), cut_.is_resident);
}

void Finisher::start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics) {
  const Phase phase("set-up of the finishing sweeps");
  stream_ = stream;
  Arena arena(memory);
  tables_ = lay_out(arena, workers_);
  fill_bytes(std::span(memory, arena.used()), 0, stream);
  send(count_offsets_, tables_.count_offsets.data(), stream);
  send(row_offsets_, tables_.sweep.rows.offsets.data(), stream);
  send({0, job_.options.topics}, tables_.prior_offsets.data(), stream);
  send(job_.options.anchors, tables_.anchors.data(), stream);
  add_entries(tables_.anchors, tables_.tallies.word_topic, tables_.tallies.topic_totals, stream);

  const auto fill = [&](std::size_t shard, std::byte* bytes) {
    const Documents documents = view(shard, bytes);
    documents.offsets[0] = 0;
    for (std::size_t i = 0; i + 1 < documents.offsets.size(); ++i) {
      const std::size_t d = document_at(cut_.shards[shard].begin + i);
      std::ranges::copy(job_.corpus.document(d), documents.words.begin() + documents.offsets[i]);
      std::ranges::copy(of_document(job_.corpus, topics, d),
                        documents.topics.begin() + documents.offsets[i]);
      documents.offsets[i + 1] =
          documents.offsets[i] + static_cast<std::uint32_t>(job_.corpus.document(d).size());
    }
  };
  store_ = std::make_unique<ShardStore>(extents(), cut_.is_resident, memory + arena.used(), stream,
                                        fill);
  store_->for_each({0, cut_.shards.size()}, false, [&](std::size_t shard, std::byte* bytes) {
    count_documents(view(shard, bytes), tables_.tallies, stream);
  });
}

void Finisher::sweep(std::uint32_t iteration, const Priors& priors) {
  const Phase phase("finishing sweep");
  Sweep& sweep = tables_.sweep;
  const Tallies& tallies = tables_.tallies;
  sweep.beta = static_cast<float>(priors.beta);
  alpha_.set(priors.alpha, sweep.tables.alpha.data(), stream_);
  const Random random = stream(job_.options.seed, iteration, Purpose::kSweep);
  tallies.histogram.clear(stream_);
  Range shards{0, 0};
  for (const Range batch : batches_) {
    refresh_rows(tallies, sweep.rows, stream_);
    prepare_conditional(sweep.tables, tallies.topic_totals.data(), priors.beta_sum(job_.used_words),
                        tables_.prior_weights.data(), stream_);
    alias::cuda::build_batch<float>(tables_.prior_weights,
                                    {tables_.prior_offsets, {}, job_.options.topics},
                                    sweep.tables.prior_table, tables_.build_scratch, stream_);
    shards.begin = shards.end;
    while (shards.end < cut_.shards.size() && cut_.shards[shards.end].begin < batch.end)
      ++shards.end;
    store_->for_each(shards, true, [&](std::size_t shard, std::byte* memory) {
      finish_documents(sweep, view(shard, memory), document_at(cut_.shards[shard].begin), random,
                       tallies, stream_);
    });
  }
  add_word_counts(tallies.word_topic, tallies.histogram, stream_);
}

std::vector<Topic> Finisher::topics() const {
  std::vector<Topic> all(job_.corpus.tokens());
  store_->inspect([&](std::size_t shard, std::byte* memory) {
    const Documents documents = view(shard, memory);
    for (std::size_t i = 0; i + 1 < documents.offsets.size(); ++i) {
      const std::span<Topic> own =
          of_document(job_.corpus, all, document_at(cut_.shards[shard].begin + i));
      std::ranges::copy(documents.topics.subspan(documents.offsets[i], own.size()), own.begin());
    }
  });
  return all;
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
