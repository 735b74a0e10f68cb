#include "lda/backends/cuda/count_merger.hpp"

#include <algorithm>

#include "lda/backends/cuda/gpus.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// A team's counts arrive in about this many pieces, so that their list is small beside the tables.
constexpr std::uint64_t kTeamPieces = 8;

std::vector<CountEntry> entries_of(const WordTopicCounts& counts) {
  std::vector<CountEntry> entries;
  entries.reserve(counts.counts.size());
  for (WordId word = 0; word < counts.words(); ++word) {
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
      entries.push_back({word, counts.topics[i], counts.counts[i]});
    }
  }
  return entries;
}

}  // namespace

Mailbox Mailbox::take(Arena& arena, const Job& job, std::size_t part) {
  std::uint64_t arriving = 0;
  if (job.is_in_team()) {
    arriving = 1 + (list_offsets(job.share.sizes, job.options.topics, 0).back() / kTeamPieces);
  }
  for (const Job::Part& other : job.parts) arriving = std::max(arriving, other.most_counts);
  return {arena.take<CountEntry>(job.options.anchors.size()),
          arena.take<CountEntry>(job.parts[part].most_counts), arena.take<CountEntry>(arriving),
          arena.take<std::uint64_t>(1).data()};
}

CountMerger::CountMerger(const Job& job, std::span<const int> gpus) : job_(job) {
  if (gpus.size() > 1) nccl_.emplace(gpus);
}

void CountMerger::merge(std::span<const PartialCounts> parts) const {
  const Phase phase("merge counts");
  merge_gpus(parts);
  for (const PartialCounts& part : parts) {
    use_gpu(part.gpu);
    add_entries(part.mailbox.anchors, part.word_topic, part.topic_totals, part.stream);
  }
  if (job_.is_in_team()) merge_team(parts);
}

// A list is sent whole, padded with zeros, since the host would have to wait to learn its size.
void CountMerger::merge_gpus(std::span<const PartialCounts> parts) const {
  if (!nccl_) return;
  for (const PartialCounts& part : parts) {
    use_gpu(part.gpu);
    list_entries(part.word_topic, part.mailbox.outgoing, part.mailbox.listed, part.stream);
  }
  for (std::size_t root = 0; root < parts.size(); ++root) {
    const std::span<CountEntry> list = parts[root].mailbox.outgoing;
    if (list.empty()) continue;
    nccl_->broadcast(root, list.size_bytes(), [&](std::size_t i) {
      return Nccl::Side{i == root ? list.data() : parts[i].mailbox.incoming.data(),
                        parts[i].stream};
    });
    for (const PartialCounts& part : parts) {
      if (&part == &parts[root]) continue;
      use_gpu(part.gpu);
      add_entries(part.mailbox.incoming.first(list.size()), part.word_topic, {}, part.stream);
    }
  }
  if (parts.front().topic_totals.empty()) return;
  nccl_->sum(job_.options.topics, [&](std::size_t i) {
    return Nccl::Side{parts[i].topic_totals.data(), parts[i].stream};
  });
}

void CountMerger::merge_team(std::span<const PartialCounts> parts) const {
  const PartialCounts& first = parts.front();
  use_gpu(first.gpu);
  WordTopicCounts all;
  sum_counts(*job_.corpus.team, job_.share,
             download_counts(first.word_topic, first.offsets, first.stream), all);
  const std::vector<CountEntry> entries = entries_of(all);
  for (const PartialCounts& part : parts) {
    use_gpu(part.gpu);
    fill_bytes(std::span(part.word_topic.slots, part.offsets.back()), 0, part.stream);
    const std::span<CountEntry> room = part.mailbox.incoming;
    for (std::size_t at = 0; at < entries.size(); at += room.size()) {
      const std::size_t size = std::min(room.size(), entries.size() - at);
      copy(&entries[at], size, room.data(), part.stream);
      add_entries(room.first(size), part.word_topic, {}, part.stream);
    }
    if (part.topic_totals.empty()) continue;
    send(all.topic_totals(job_.options.topics), part.topic_totals.data(), part.stream);
  }
}

}  // namespace ldatrain::lda::cuda
