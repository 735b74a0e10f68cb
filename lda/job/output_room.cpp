#include "lda/job/output_room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::lda {
namespace {

/// An output that can be large. Its size is a low estimate, so that no run that fits is refused.
struct LargeOutput {
  double bytes;
  std::string_view name;
  std::string_view cure;
};

LargeOutput shares_output(ShareLayout layout, double documents, double topics) {
  if (layout == ShareLayout::kDense) {
    return {10 * documents * topics, "doc_topics.tsv",
            "set output.doc_topics to sparse, npy or none"};
  }
  if (layout == ShareLayout::kNpy)
    return {4 * documents * topics, "doc_topics.npy", "set output.doc_topics to sparse or none"};
  return {layout == ShareLayout::kSparse ? 12 * documents : 0, "doc_topics.tsv",
          "set output.doc_topics to none"};
}

std::string in_gigabytes(double bytes) { return fmt::format("{:.2f} GB", bytes / 1e9); }

}  // namespace

void require_output_room(const Config& config, std::span<const std::uint32_t> topics,
                         std::uint64_t documents, std::uint64_t tokens) {
  const auto all_tokens = static_cast<double>(tokens * topics.size());
  const std::array outputs = {
      shares_output(config.output.doc_topics, static_cast<double>(documents),
                    std::accumulate(topics.begin(), topics.end(), 0.0)),
      LargeOutput{15 * static_cast<double>(documents * topics.size()), "study.bin",
                  "free some room"},
      LargeOutput{config.output.state ? 3 * all_tokens : 0, "state.gz",
                  "set output.state to false"},
      LargeOutput{config.checkpoint_every > 0 ? all_tokens : 0, "checkpoint.bin",
                  "set train.checkpoint_every to 0"}};
  double needed = 0;
  for (const LargeOutput& output : outputs) needed += output.bytes;

  const corpus::Team& team = *config.source.team;
  // A size that is not known is the largest number. Some network file systems have a size of zero.
  std::error_code unknown;
  const std::filesystem::space_info space = std::filesystem::space(config.output.dir, unknown);
  const std::uint64_t own = space.capacity == 0 ? ~std::uint64_t{0} : space.available;
  const auto available = static_cast<double>(team.total(team.is_leader() ? own : 0));
  if (needed > available) {
    const LargeOutput largest = std::ranges::max(outputs, {}, &LargeOutput::bytes);
    throw corpus::InputError(fmt::format(
        "the results need about {}, of which {} takes {}, but {} has {} free; {}, or choose "
        "another output.dir",
        in_gigabytes(needed), largest.name, in_gigabytes(largest.bytes),
        corpus::display_name(config.output.dir), in_gigabytes(available), largest.cure));
  }
  if (config.output.doc_topics == ShareLayout::kDense && outputs.front().bytes >= 1e9) {
    logger().warn(
        "doc_topics.tsv will take over {:.0f} GB; output.doc_topics=sparse or npy takes less",
        std::floor(outputs.front().bytes / 1e9));
  }
}

}  // namespace ldatrain::lda
