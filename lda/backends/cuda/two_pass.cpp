#include "lda/backends/cuda/two_pass.hpp"

#include <fmt/format.h>

#include <utility>

#include "alias/cuda/build.hpp"
#include "lda/backends/cuda/gpus.hpp"

namespace ldatrain::lda::cuda {

TwoPassSampler::TwoPassSampler(const Job& job, std::size_t part, int gpu)
    : job_(job),
      part_(part),
      gpu_(gpu),
      count_offsets_(count_offsets(job.share.sizes, job.options.topics, 1)),
      order_(job, 0),
      sharder_({job.parts[part].documents}, TokenShardPlan::fixed_bytes(order_),
               [&job](std::size_t d) {
                 return TokenShardPlan::document_bytes(job.corpus.document(d).size(),
                                                       job.options.topics);
               }) {
  Arena arena;
  lay_out(arena);
  table_bytes_ = arena.used();
}

alias::cuda::BatchLayout TwoPassSampler::batch_of(const PassMemory& pass) const {
  const std::size_t tables = kCommonTables + pass.split_words;
  return {pass.table_offsets.first(tables + 1), pass.table_sizes.first(tables),
          job_.options.topics + 1};
}

TwoPassSampler::Tables TwoPassSampler::lay_out(Arena& arena) const {
  const std::uint32_t topics = job_.options.topics;
  const std::uint64_t rows = order_.table_offsets.back();
  Tables tables{};
  PassMemory& pass = tables.pass;
  tables.count_offsets = arena.take<std::uint64_t>(count_offsets_.size());
  for (WordCounts* counts : {&tables.counts, &tables.fresh}) {
    *counts = {arena.take<std::uint32_t>(count_offsets_.back()).data(), tables.count_offsets.data(),
               job_.words(), topics};
  }
  pass.order = arena.take<WordId>(job_.words());
  pass.split_words = order_.split_words;
  pass.topic_totals = arena.take<std::uint64_t>(topics);
  pass.table_offsets = arena.take<std::uint64_t>(order_.table_offsets.size());
  pass.table_sizes = arena.take<std::uint32_t>(order_.table_offsets.size() - 1);
  pass.weights = arena.take<float>(rows);
  pass.rows = arena.take<alias::Row>(rows);
  pass.labels = arena.take<Topic>(rows);
  pass.inverse_mass = pass.weights.data();
  pass.alpha = pass.inverse_mass + topics;
  pass.boost = arena.take<float>(kLastBoost + 1).data();
  pass.smoothing_mass = arena.take<float>(1).data();
  pass.smoothing_pool = arena.take<Topic>(pool_size(topics));
  pass.alpha_pool = arena.take<Topic>(pool_size(topics));
  tables.build_scratch =
      arena.take<std::byte>(alias::cuda::batch_scratch_bytes(rows, batch_of(pass)));
  tables.anchors = arena.take<Anchor>(part_ == 0 ? job_.options.anchors.size() : 0);
  tables.histogram = CountHistogram::take(arena, job_);
  tables.merging = MergeMemory::take(arena, job_, part_, count_offsets_.back());
  return tables;
}

std::vector<ShardExtent> TwoPassSampler::extents() const {
  std::vector<ShardExtent> all(shards_.size());
  std::ranges::transform(shards_, all.begin(), &TokenShardPlan::extent);
  return all;
}

std::uint64_t TwoPassSampler::fit(std::uint64_t budget) {
  const Sharder::Cut cut = sharder_.cut(budget - table_bytes_);
  is_resident_ = cut.is_resident;
  // The other two samplers are defined by how a kernel of their own reads the tables.
  const alias::Sampler sampler = job_.options.alias_sampler;
  if (job_.is_alone() && cut.shards.size() == 1 && sampler != alias::Sampler::kBaseline &&
      sampler != alias::Sampler::kShared) {
    order_ = WordOrder(job_, WordOrder::most_whole_tokens(job_));
  }
  for (const Range documents : cut.shards)
    shards_.emplace_back(job_.corpus, documents, job_.options.topics, order_);
  return table_bytes_ + ShardStore::device_bytes(extents(), is_resident_);
}

std::string TwoPassSampler::describe() const {
  return fmt::format("{}{} of tables and {} of tokens{}",
                     job_.options.device.gpus.empty() ? "" : fmt::format("as GPU {} it has ", gpu_),
                     size_name(table_bytes_),
                     size_name(ShardStore::device_bytes(extents(), is_resident_)),
                     is_resident_ ? "" : fmt::format(", streamed in {} shards", shards_.size()));
}

void TwoPassSampler::for_each_shard(bool changes,
                                    const std::function<void(const TokenShard&)>& work) {
  store_->for_each({0, shards_.size()}, changes,
                   [&](std::size_t i, std::byte* memory) { work(shards_[i].view(memory)); });
}

void TwoPassSampler::start(std::byte* memory, cudaStream_t stream, std::span<const Token> tokens,
                           std::vector<std::uint32_t>& ranks) {
  const Phase phase("set-up");
  use_gpu(gpu_);
  stream_ = stream;
  Arena arena(memory);
  tables_ = lay_out(arena);
  fill_bytes(std::span(memory, table_bytes_), 0, stream);
  const PassMemory& pass = tables_.pass;
  send(count_offsets_, tables_.count_offsets.data(), stream);
  send(order_.words, pass.order.data(), stream);
  send(order_.table_offsets, pass.table_offsets.data(), stream);
  send(std::vector(kCommonTables, job_.options.topics), pass.table_sizes.data(), stream);
  if (part_ == 0) send(job_.options.anchors, tables_.anchors.data(), stream);

  store_ = std::make_unique<ShardStore>(extents(), is_resident_, memory + table_bytes_, stream,
                                        [&](std::size_t i, std::byte* bytes) {
                                          shards_[i].fill(bytes, job_.options.seed, tokens, ranks);
                                        });
  for_each_shard(false, [&](const TokenShard& shard) {
    count_by_word(pass, shard, shard.split_tiles, recounted(), stream);
    count_topics(pass, shard, stream);
  });
  add_entries(tables_.anchors, recounted(), pass.topic_totals, stream);
}

void TwoPassSampler::pass_words(std::uint32_t iteration, const Target& target) {
  const Phase phase("word pass");
  use_gpu(gpu_);
  constants_ = PassConstants(target, job_.used_words, job_.options.seed, iteration);
  const Pass pass{tables_.pass, constants_};
  alpha_.set(target.priors.alpha, pass.alpha, stream_);
  prepare_pass(pass, stream_);
  for_each_shard(true, [&](const TokenShard& shard) {
    accept_by_word(pass, shard, tables_.counts, tables_.fresh, stream_);
  });
  add_entries(tables_.anchors, tables_.fresh, {}, stream_);
  has_all_counts_ = false;
}

void TwoPassSampler::pass_documents() {
  use_gpu(gpu_);
  const Pass pass{tables_.pass, constants_};
  {
    const Phase phase("build tables");
    if (job_.is_alone()) {
      list_word_weights(pass, tables_.fresh, tables_.counts, stream_);
    } else {
      list_word_weights(pass, tables_.counts, {}, stream_);
    }
    const std::uint64_t rows = order_.table_offsets[kCommonTables + pass.split_words];
    alias::cuda::build_batch<float>(pass.weights.first(rows), batch_of(pass), pass.rows.first(rows),
                                    tables_.build_scratch, stream_, job_.options.alias_build);
    fill_pools(pass, stream_);
  }
  for_each_shard(true, [&](const TokenShard& shard) {
    {
      const Phase phase("draw proposals");
      propose_by_word(pass, shard, job_.options.alias_sampler, stream_);
      pass_whole_words(pass, shard, job_.options.alias_sampler, stream_);
    }
    const Phase phase("document pass");
    accept_by_document(pass, shard, stream_);
    count_by_word(pass, shard, shard.split_tiles, recounted(), stream_);
  });
  add_entries(tables_.anchors, recounted(), pass.topic_totals, stream_);
}

PartialCounts TwoPassSampler::counts_after_words() const {
  return {gpu_, stream_, tables_.fresh, tables_.counts, count_offsets_, {}, tables_.merging};
}

PartialCounts TwoPassSampler::counts_after_documents() const {
  PartialCounts counts = counts_after_words();
  counts.topic_totals = tables_.pass.topic_totals;
  return counts;
}

void TwoPassSampler::count_all_words() {
  if (order_.split_words == job_.words() || std::exchange(has_all_counts_, true)) return;
  fill_bytes(std::span(tables_.counts.slots, count_offsets_.back()), 0, stream_);
  for_each_shard(false, [&](const TokenShard& shard) {
    count_by_word(tables_.pass, shard, shard.word_tiles, tables_.counts, stream_);
  });
  add_entries(tables_.anchors, tables_.counts, {}, stream_);
}

void TwoPassSampler::count_histogram() {
  use_gpu(gpu_);
  const CountHistogram& histogram = tables_.histogram;
  histogram.clear(stream_);
  for_each_shard(false, [&](const TokenShard& shard) {
    add_document_counts(shard, job_.options.topics, histogram, stream_);
  });
  if (part_ != 0) return;
  count_all_words();
  add_word_counts(tables_.counts, histogram, stream_);
}

void TwoPassSampler::read_histogram(std::vector<CountHistogram::Bin>& bins) const {
  use_gpu(gpu_);
  tables_.histogram.read(bins, stream_);
}

void TwoPassSampler::read_tokens(const TokenSink& sink) const {
  use_gpu(gpu_);
  store_->inspect([&](std::size_t i, std::byte* memory) {
    const TokenShard shard = shards_[i].view(memory);
    emit_tokens(
        shard.positions.size(), [&](std::uint64_t j) { return shard.tokens[shard.positions[j]]; },
        sink);
  });
}

WordTopicCounts TwoPassSampler::word_topic() {
  use_gpu(gpu_);
  count_all_words();
  return download_counts(tables_.counts, count_offsets_, job_.threads(), stream_);
}

std::uint32_t TwoPassSampler::count_of(WordId word, Topic topic) const {
  use_gpu(gpu_);
  return download_count(tables_.counts, word, topic, stream_);
}

std::vector<std::uint64_t> TwoPassSampler::topic_totals() const {
  use_gpu(gpu_);
  return download(tables_.pass.topic_totals, stream_);
}

}  // namespace ldatrain::lda::cuda
