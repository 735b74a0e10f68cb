#include "lda/cli/printing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "lda/eval/diagnostics.hpp"
#include "lda/io/output_file.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::cli {

std::string describe_topics(const lda::Model& model, std::size_t words, std::size_t limit) {
  return describe_topics(model, lda::summarize_topics(model, words), limit);
}

std::string describe_topics(const lda::Model& model, std::span<const lda::TopicSummary> topics,
                            std::size_t limit) {
  std::vector<std::size_t> shown(topics.size());
  std::iota(shown.begin(), shown.end(), 0);
  if (limit > 0 && limit < shown.size()) {
    std::ranges::sort(shown, {}, [&](std::size_t k) { return std::pair(-topics[k].share, k); });
    shown.resize(limit);
    std::ranges::sort(shown);
  }
  const bool has_stability = !model.stability.empty();
  std::string text = fmt::format("topic   share  {}words\n", has_stability ? "stability  " : "");
  for (const std::size_t k : shown) {
    text += fmt::format("{:5}  {:5.1f}%  ", k, 100 * topics[k].share);
    if (has_stability) {
      const bool is_unstable = model.stability[k].value_or(1) < lda::kLeastStability;
      text += fmt::format("{:>4} {:4}  ", lda::decimal(model.stability[k], 2, "-"),
                          is_unstable ? "low" : "");
    }
    text += fmt::format("{}\n", lda::printable_topic(model, k, topics[k]));
  }
  return text;
}

void print(std::string_view text) {
  lda::OutputFile out("-");
  out.write(text);
  out.commit();
}

}  // namespace ldatrain::cli
