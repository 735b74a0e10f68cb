#include "corpus/base/documents.hpp"

#include <limits>
#include <string_view>
#include <unordered_map>
#include <utility>

namespace ldatrain::corpus {

std::string passage_id(const std::string& source, std::uint64_t number) {
  return source + '#' + std::to_string(number);
}

void rename_documents(Corpus& corpus, const std::vector<std::string>& ids) {
  Sources& sources = corpus.sources;
  std::vector<std::string>& named = sources.ids.empty() ? corpus.ids : sources.ids;
  if (ids.size() != named.size()) return;
  named = ids;
  for (std::size_t s = 0; s < sources.ids.size(); ++s) {
    for (std::uint64_t d = sources.offsets[s]; d < sources.offsets[s + 1]; ++d)
      corpus.ids[d] = passage_id(ids[s], d - sources.offsets[s] + 1);
  }
}

std::vector<std::uint64_t> word_counts(const Corpus& corpus) {
  std::vector<std::uint64_t> counts(corpus.vocabulary.size());
  for (const WordId word : corpus.words) ++counts[word];
  return counts;
}

std::vector<std::uint64_t> team_word_counts(const Corpus& corpus) {
  std::vector<std::uint64_t> counts = word_counts(corpus);
  corpus.team->sum(counts);
  return counts;
}

std::vector<std::uint64_t> document_frequencies(const Corpus& corpus) {
  std::vector<std::uint64_t> frequencies(corpus.vocabulary.size());
  std::vector<std::size_t> last(frequencies.size());  // from 1
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    for (const WordId word : corpus.document(d))
      frequencies[word] += std::exchange(last[word], d + 1) <= d ? 1 : 0;
  }
  return frequencies;
}

std::uint64_t adopt_vocabulary(Corpus& corpus, std::vector<std::string> vocabulary) {
  if (corpus.vocabulary == vocabulary) return 0;
  constexpr WordId kAbsent = std::numeric_limits<WordId>::max();
  std::unordered_map<std::string_view, WordId> index(vocabulary.size());
  for (WordId word = 0; word < vocabulary.size(); ++word) index.emplace(vocabulary[word], word);
  std::vector<WordId> renumbered;
  renumbered.reserve(corpus.vocabulary.size());
  for (const std::string& word : corpus.vocabulary) {
    const auto found = index.find(word);
    renumbered.push_back(found == index.end() ? kAbsent : found->second);
  }

  std::uint64_t read = 0;
  std::uint64_t kept = 0;
  for (std::uint64_t& end : corpus.offsets) {
    for (; read < end; ++read) {
      const WordId word = renumbered[corpus.words[read]];
      corpus.words[kept] = word;
      kept += word != kAbsent ? 1 : 0;
    }
    end = kept;
  }
  corpus.words.resize(kept);
  corpus.vocabulary = std::move(vocabulary);
  return read - kept;
}

}  // namespace ldatrain::corpus
