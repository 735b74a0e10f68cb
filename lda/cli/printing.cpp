#include "lda/cli/printing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "corpus/base/error.hpp"
#include "lda/io/output_file.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::cli {

std::string describe_topics(const lda::Model& model, std::size_t words, std::size_t limit) {
  const std::vector<lda::TopicSummary> topics = lda::summarize_topics(model, words);
  std::vector<std::size_t> shown(topics.size());
  std::iota(shown.begin(), shown.end(), 0);
  if (limit > 0 && limit < shown.size()) {
    std::ranges::sort(shown, {}, [&](std::size_t k) { return std::pair(-topics[k].share, k); });
    shown.resize(limit);
    std::ranges::sort(shown);
  }
  std::string text = "topic   share  words\n";
  for (const std::size_t k : shown) {
    const std::string_view name = lda::name_of_topic(model, k);
    text += fmt::format("{:5}  {:5.1f}%  {}{}\n", k, 100 * topics[k].share,
                        name.empty() ? "" : corpus::printable(name) + ": ",
                        corpus::printable(lda::joined_words(model, topics[k])));
  }
  return text;
}

void print(std::string_view text) {
  lda::OutputFile out("-");
  out.write(text);
  out.commit();
}

}  // namespace ldatrain::cli
