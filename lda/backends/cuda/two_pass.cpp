#include "lda/backends/cuda/two_pass.hpp"

#include <fmt/format.h>

#include "alias/cuda/build.hpp"
#include "lda/backends/cuda/gpus.hpp"

namespace ldatrain::lda::cuda {

TwoPassSampler::TwoPassSampler(const Job& job, std::size_t part, int gpu)
    : job_(job),
      part_(part),
      gpu_(gpu),
      count_offsets_(count_offsets(job.share.sizes, job.options.topics, 1)),
      table_offsets_(list_offsets(job.share.sizes, job.options.topics, 1)),
      sharder_({job.parts[part].documents}, TokenShardPlan::fixed_bytes(job.words()),
               [&job](std::size_t d) {
                 return TokenShardPlan::document_bytes(job.corpus.document(d).size(),
                                                       job.options.topics);
               }) {
  for (int shared = 0; shared < 2; ++shared)
    table_offsets_.push_back(table_offsets_.back() + job.options.topics);
  Arena arena;
  lay_out(arena);
  table_bytes_ = arena.used();
}

alias::cuda::BatchLayout TwoPassSampler::batch_of(const PassMemory& pass) const {
  return {pass.table_offsets, pass.table_sizes, job_.options.topics + 1};
}

TwoPassSampler::Tables TwoPassSampler::lay_out(Arena& arena) const {
  const std::uint32_t topics = job_.options.topics;
  const std::uint64_t word_rows = table_offsets_[job_.words()];
  Tables tables{};
  PassMemory& pass = tables.pass;
  tables.count_offsets = arena.take<std::uint64_t>(count_offsets_.size());
  for (WordCounts* counts : {&pass.before, &pass.after}) {
    *counts = {arena.take<std::uint32_t>(count_offsets_.back()).data(), tables.count_offsets.data(),
               job_.words(), topics};
  }
  pass.topic_totals = arena.take<std::uint64_t>(topics);
  pass.table_offsets = arena.take<std::uint64_t>(table_offsets_.size());
  pass.table_sizes = arena.take<std::uint32_t>(table_offsets_.size() - 1);
  pass.weights = arena.take<float>(table_offsets_.back());
  pass.rows = arena.take<alias::Row>(table_offsets_.back());
  pass.labels = arena.take<Topic>(word_rows);
  pass.inverse_mass = pass.weights.data() + word_rows;
  pass.alpha = pass.inverse_mass + topics;
  pass.boost = arena.take<float>(kLastBoost + 1).data();
  pass.smoothing_mass = arena.take<float>(1).data();
  pass.smoothing_pool = arena.take<Topic>(pool_size(topics));
  pass.alpha_pool = arena.take<Topic>(pool_size(topics));
  tables.build_scratch =
      arena.take<std::byte>(alias::cuda::batch_scratch_bytes(pass.weights.size(), batch_of(pass)));
  tables.histogram = CountHistogram::take(arena, job_);
  tables.mailbox = Mailbox::take(arena, job_, part_);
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
  for (const Range documents : cut.shards)
    shards_.emplace_back(job_.corpus, documents, job_.options.topics);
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
  send(table_offsets_, pass.table_offsets.data(), stream);
  send(std::vector(2, job_.options.topics), pass.table_sizes.data() + job_.words(), stream);
  send(job_.options.anchors, tables_.mailbox.anchors.data(), stream);

  store_ = std::make_unique<ShardStore>(extents(), is_resident_, memory + table_bytes_, stream,
                                        [&](std::size_t i, std::byte* bytes) {
                                          shards_[i].fill(bytes, job_.options.seed, tokens, ranks);
                                        });
  for_each_shard(false, [&](const TokenShard& shard) { count_by_word(pass, shard, stream); });
}

void TwoPassSampler::pass_words(std::uint32_t iteration, const Target& target) {
  const Phase phase("word pass");
  use_gpu(gpu_);
  constants_ = PassConstants(target, job_.used_words, job_.options.seed, iteration);
  const Pass pass{tables_.pass, constants_};
  alpha_.set(target.priors.alpha, pass.alpha, stream_);
  prepare_pass(pass, stream_);
  for_each_shard(true, [&](const TokenShard& shard) { accept_by_word(pass, shard, stream_); });
}

void TwoPassSampler::pass_documents() {
  use_gpu(gpu_);
  const Pass pass{tables_.pass, constants_};
  {
    const Phase phase("build tables");
    list_word_weights(pass, stream_);
    alias::cuda::build_batch<float>(pass.weights, batch_of(pass), pass.rows, tables_.build_scratch,
                                    stream_, job_.options.alias_build);
    fill_pools(pass, stream_);
  }
  for_each_shard(true, [&](const TokenShard& shard) {
    {
      const Phase phase("draw proposals");
      propose_by_word(pass, shard, job_.options.alias_sampler, stream_);
    }
    const Phase phase("document pass");
    accept_by_document(pass, shard, stream_);
    count_by_word(pass, shard, stream_);
  });
}

PartialCounts TwoPassSampler::counts_after_words() const {
  return {gpu_, stream_, tables_.pass.after, count_offsets_, {}, tables_.mailbox};
}

PartialCounts TwoPassSampler::counts_after_documents() const {
  const PassMemory& pass = tables_.pass;
  return {gpu_, stream_, pass.before, count_offsets_, pass.topic_totals, tables_.mailbox};
}

void TwoPassSampler::count_histogram() {
  use_gpu(gpu_);
  const CountHistogram& histogram = tables_.histogram;
  histogram.clear(stream_);
  for_each_shard(false, [&](const TokenShard& shard) {
    add_document_counts(shard, job_.options.topics, histogram, stream_);
  });
  if (part_ == 0) add_word_counts(tables_.pass.before, histogram, stream_);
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

WordTopicCounts TwoPassSampler::word_topic() const {
  use_gpu(gpu_);
  return download_counts(tables_.pass.before, count_offsets_, stream_);
}

std::vector<std::uint64_t> TwoPassSampler::topic_totals() const {
  use_gpu(gpu_);
  return download(tables_.pass.topic_totals, stream_);
}

}  // namespace ldatrain::lda::cuda
