#include "lda/backends/cpu/frequent_counts.hpp"

#include <algorithm>
#include <array>

#include "alias/cpu/large_array.hpp"
#include "corpus/base/parallel.hpp"

namespace ldatrain::lda::cpu {

FrequentCounts::FrequentCounts(const WordTopicCounts& counts, std::uint64_t least_tokens,
                               std::size_t stride, int threads)
    : stride_(stride), places_(counts.words(), kRare) {
  const std::vector<std::uint64_t> totals = counts.word_totals();
  for (WordId w = 0; w < totals.size(); ++w) {
    if (totals[w] < least_tokens) continue;
    places_[w] = static_cast<std::uint32_t>(words_.size());
    words_.push_back(w);
  }
  matrix_ = alias::cpu::large_vector<std::uint32_t>(words_.size() * stride_);
  for_each_run(threads, [&](std::span<const WordId> words) {
    for (const WordId word : words) {
      const CountRow row = counts.row(word);
      for (std::size_t j = 0; j < row.topics.size(); ++j)
        matrix_[(places_[word] * stride_) + row.topics[j]] = row.counts[j];
    }
  });
}

void FrequentCounts::apply(std::span<const Move> moves,
                           const std::function<void(std::span<const Move>)>& apply_rare) {
  // The two kinds are parted first, with no branch, so that each loop can fetch ahead.
  constexpr std::size_t kRun = 1024;
  constexpr std::size_t kAhead = 16;
  std::array<Move, kRun> frequent;  // NOLINT: the loop fills what is read
  std::array<Move, kRun> rare;      // NOLINT
  const std::uint32_t* const places = places_.data();
  std::uint32_t* const matrix = matrix_.data();
  const std::size_t stride = stride_;
  while (!moves.empty()) {
    std::size_t frequent_count = 0;
    std::size_t rare_count = 0;
    for (const Move move : moves.first(std::min(moves.size(), kRun))) {
      const std::uint32_t place = places[move.word];
      frequent[frequent_count] = move;
      frequent[frequent_count].word = place;
      rare[rare_count] = move;
      const std::size_t is_rare = place >> 31;  // GCC would make a branch of a comparison
      frequent_count += 1 - is_rare;
      rare_count += is_rare;
    }
    moves = moves.subspan(frequent_count + rare_count);
    for (std::size_t i = 0; i < frequent_count; ++i) {
      const Move coming = frequent[std::min(i + kAhead, frequent_count - 1)];
      __builtin_prefetch(&matrix[(coming.word * stride) + coming.from], 1);
      __builtin_prefetch(&matrix[(coming.word * stride) + coming.to], 1);
      const Move move = frequent[i];
      --matrix[(move.word * stride) + move.from];
      ++matrix[(move.word * stride) + move.to];
    }
    apply_rare({rare.data(), rare_count});
  }
}

void FrequentCounts::for_each_run(int threads,
                                  const std::function<void(std::span<const WordId>)>& visit) const {
  constexpr std::size_t kCountsPerTask = 1 << 15;
  corpus::parallel_runs(words_.size(), (kCountsPerTask / stride_) + 1, threads,
                        [&](std::size_t begin, std::size_t end) {
                          visit(std::span(words_).subspan(begin, end - begin));
                        });
}

}  // namespace ldatrain::lda::cpu
