#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "corpus/base/parallel.hpp"
#include "lda/base/ranges.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::lda {

/// Writes, in order, the bytes that `format(range, thread, bytes)` appends for each of `ranges`.
/// The threads format a few ranges each at a time, so memory stays small. `prepare`, if there is
/// one, is first told all that they span.
template <class Format>
void write_blocks(const ByteSink& file, std::span<const Range> ranges, int threads,
                  const Format& format, const std::function<void(Range)>& prepare = {}) {
  std::vector<std::string> blocks(std::size_t{4} * threads);
  while (!ranges.empty()) {
    const std::size_t count = std::min(blocks.size(), ranges.size());
    if (prepare) prepare({ranges.front().begin, ranges[count - 1].end});
    corpus::parallel_for(count, threads, [&](std::size_t i, std::size_t thread) {
      std::string bytes = std::move(blocks[i]);
      bytes.clear();
      format(ranges[i], thread, bytes);
      blocks[i] = std::move(bytes);
    });
    for (std::size_t i = 0; i < count; ++i) file.write(blocks[i]);
    ranges = ranges.subspan(count);
  }
}

}  // namespace ldatrain::lda
