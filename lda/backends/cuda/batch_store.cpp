#include "lda/backends/cuda/batch_store.hpp"

#include <algorithm>

namespace ldatrain::lda::cuda {
namespace {

/// The first document of a batch, from document `begin` on.
std::size_t first_in_batch(std::size_t begin, std::size_t batch, std::size_t step) {
  return begin + ((batch + step - (begin % step)) % step);
}

std::vector<Range> batch_ranks(const Corpus& corpus, Range documents, std::size_t step) {
  std::vector<Range> batches;
  for (std::size_t batch = 0, begin = 0; batch < std::min(step, corpus.documents()); ++batch) {
    const std::size_t first = std::min(first_in_batch(documents.begin, batch, step), documents.end);
    batches.push_back({begin, begin + alias::divide_up(documents.end - first, step)});
    begin = batches.back().end;
  }
  return batches;
}

}  // namespace

std::uint64_t most_batch_tokens(const Corpus& corpus, Range documents, std::size_t batches) {
  std::vector<std::uint64_t> tokens(batches);
  for (std::size_t d = documents.begin; d < documents.end; ++d)
    tokens[d % batches] += corpus.document(d).size();
  return std::ranges::max(tokens);
}

BatchStore::BatchStore(const Corpus& corpus, Range documents, std::size_t batches)
    : corpus_(corpus),
      first_document_(documents.begin),
      step_(batches),
      batches_(batch_ranks(corpus, documents, batches)),
      sharder_(batches_, 4 * Arena::kAlignment, [this](std::size_t rank) {
        return 4 + (6 * corpus_.document(document_at(rank)).size());
      }) {}

std::size_t BatchStore::document_at(std::size_t rank) const {
  const auto batch = std::ranges::upper_bound(batches_, rank, {}, &Range::end);
  return first_in_batch(first_document_, batch - batches_.begin(), step_) +
         ((rank - batch->begin) * step_);
}

Documents BatchStore::view(std::size_t shard, std::byte* memory, ShardExtent* extent) const {
  Arena arena(memory);
  const std::span<Topic> topics = arena.take<Topic>(shard_tokens_[shard]);
  const std::size_t changing = arena.used();
  const Documents documents{
      topics, arena.take<WordId>(topics.size()),
      arena.take<std::uint32_t>(cut_.shards[shard].end - cut_.shards[shard].begin + 1)};
  if (extent != nullptr) *extent = {changing, arena.used(), arena.used()};
  return documents;
}

std::vector<ShardExtent> BatchStore::extents() const {
  std::vector<ShardExtent> all(cut_.shards.size());
  for (std::size_t i = 0; i < all.size(); ++i) view(i, nullptr, &all[i]);
  return all;
}

std::uint64_t BatchStore::fit(std::uint64_t budget) {
  cut_ = sharder_.cut(budget);
  for (const Range shard : cut_.shards) {
    std::uint64_t& tokens = shard_tokens_.emplace_back();
    for (std::size_t rank = shard.begin; rank < shard.end; ++rank)
      tokens += corpus_.document(document_at(rank)).size();
  }
  return ShardStore::device_bytes(extents(), cut_.is_resident);
}

void BatchStore::start(std::byte* memory, cudaStream_t stream, std::span<const Topic> topics,
                       std::size_t workers) {
  const auto fill = [&](std::size_t shard, std::byte* bytes) {
    const Documents documents = view(shard, bytes);
    documents.offsets[0] = 0;
    std::vector<std::uint64_t> loads(std::min(workers, documents.size()));
    for (std::size_t i = 0; i + 1 < documents.offsets.size(); ++i) {
      const std::size_t d = document_at(cut_.shards[shard].begin + i);
      std::ranges::copy(corpus_.document(d), documents.words.begin() + documents.offsets[i]);
      std::ranges::copy(of_document(corpus_, topics, d),
                        documents.topics.begin() + documents.offsets[i]);
      documents.offsets[i + 1] =
          documents.offsets[i] + static_cast<std::uint32_t>(corpus_.document(d).size());
      loads[i % workers] += corpus_.document(d).size();
    }
    most_tokens_.push_back(std::ranges::max(loads));
  };
  store_ = std::make_unique<ShardStore>(extents(), cut_.is_resident, memory, stream, fill);
}

void BatchStore::for_each_shard(std::size_t batch, bool changes,
                                const std::function<void(const BatchPart&)>& work) {
  const auto shard_at = [&](std::size_t rank) -> std::size_t {
    return std::ranges::lower_bound(cut_.shards, rank, {}, &Range::begin) - cut_.shards.begin();
  };
  store_->for_each(
      {shard_at(batches_[batch].begin), shard_at(batches_[batch].end)}, changes,
      [&](std::size_t shard, std::byte* memory) {
        work({view(shard, memory), document_at(cut_.shards[shard].begin), most_tokens_[shard]});
      });
}

void BatchStore::read_topics(std::span<Topic> all) const {
  store_->inspect([&](std::size_t shard, std::byte* memory) {
    const Documents documents = view(shard, memory);
    for (std::size_t i = 0; i + 1 < documents.offsets.size(); ++i) {
      const std::span<Topic> own =
          of_document(corpus_, all, document_at(cut_.shards[shard].begin + i));
      std::ranges::copy(documents.topics.subspan(documents.offsets[i], own.size()), own.begin());
    }
  });
}

}  // namespace ldatrain::lda::cuda
