#include "lda/io/source_topics.hpp"

#include <map>

namespace ldatrain::lda {

DocumentTopics source_topics(const DocumentTopics& passages, const corpus::Sources& sources) {
  DocumentTopics whole{sources.ids, {0}, {0}, {}, {}};
  for (std::size_t s = 0; s < sources.ids.size(); ++s) {
    const std::uint64_t end = sources.offsets[s + 1];
    std::map<Topic, double> sums;
    for (std::uint64_t i = passages.offsets[sources.offsets[s]]; i < passages.offsets[end]; ++i)
      sums[passages.topics[i]] += passages.tokens[i];
    for (const auto& [topic, tokens] : sums) {
      whole.topics.push_back(topic);
      whole.tokens.push_back(tokens);
    }
    whole.offsets.push_back(whole.topics.size());
    whole.token_offsets.push_back(passages.token_offsets[end]);
  }
  const std::vector<std::size_t> firsts(sources.offsets.begin(), sources.offsets.end() - 1);
  whole.features = passages.features.select(firsts);
  return whole;
}

}  // namespace ldatrain::lda
