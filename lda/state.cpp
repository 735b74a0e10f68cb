#include "lda/state.hpp"

#include <fmt/format.h>

#include "corpus/error.hpp"

namespace ldatrain::lda {

void require_countable(const Corpus& corpus) {
  if (corpus.tokens() <= kMaxGroupTokens) return;
  const auto check = [](std::uint64_t tokens, std::string_view kind, std::string_view name,
                        std::string_view cure) {
    if (tokens <= kMaxGroupTokens) return;
    throw corpus::InputError(fmt::format("{} {} has {} tokens, but the limit is {}; {}", kind,
                                         corpus::in_quotes(name), tokens, kMaxGroupTokens, cure));
  };
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    check(corpus.document(d).size(), "document", corpus.ids[d], "split it");
  }
  const std::vector<std::uint64_t> counts = corpus::word_counts(corpus);
  for (std::size_t w = 0; w < counts.size(); ++w) {
    check(counts[w], "the word", corpus.vocabulary[w], "make it a stop word");
  }
}

std::size_t WordTopicCounts::used_words() const {
  std::size_t used = 0;
  for (std::size_t w = 0; w < words(); ++w) used += offsets[w] != offsets[w + 1] ? 1 : 0;
  return used;
}

std::vector<std::uint64_t> WordTopicCounts::topic_totals(std::size_t topic_count) const {
  std::vector<std::uint64_t> totals(topic_count);
  for (std::size_t i = 0; i < topics.size(); ++i) totals[topics[i]] += counts[i];
  return totals;
}

}  // namespace ldatrain::lda
