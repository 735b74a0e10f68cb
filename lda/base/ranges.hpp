#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ldatrain::lda {

/// Consecutive words or documents: one task for a thread.
struct Range {
  std::size_t begin;
  std::size_t end;
};

/// Cuts the groups that `offsets` delimits into ranges that each hold `work` or a little more.
/// A token is one unit of work, and a group `overhead` more.
inline std::vector<Range> split_by_work(std::span<const std::uint64_t> offsets, std::uint64_t work,
                                        std::uint64_t overhead) {
  const std::size_t groups = offsets.size() - 1;
  std::vector<Range> ranges;
  std::size_t begin = 0;
  for (std::size_t end = 1; end <= groups; ++end) {
    if (end < groups && offsets[end] - offsets[begin] + ((end - begin) * overhead) < work) continue;
    ranges.push_back({begin, end});
    begin = end;
  }
  return ranges;
}

/// Cuts them into at most `parts` ranges of similar work.
inline std::vector<Range> split_evenly(std::span<const std::uint64_t> offsets, std::size_t parts) {
  constexpr std::uint64_t kOverhead = 16;
  const std::uint64_t work = offsets.back() + ((offsets.size() - 1) * kOverhead);
  return split_by_work(offsets, (work + parts - 1) / parts, kOverhead);
}

}  // namespace ldatrain::lda
