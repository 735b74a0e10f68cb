#include "lda/mallet/instances.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/memory.hpp"

namespace ldatrain::mallet {
namespace {

void copy_token(const Instances& from, std::uint64_t token, WordId word, Instances& to) {
  to.corpus.words.push_back(word);
  if (to.is_vector()) to.values.push_back(from.values[token]);
  if (to.pipe.layout == Layout::kBigrams) to.follows.push_back(from.follows[token]);
}

void end_document(const Instances& from, std::size_t d, Instances& to) {
  to.corpus.offsets.push_back(to.corpus.tokens());
  to.corpus.ids.push_back(from.corpus.ids[d]);
  to.labels.push_back(from.labels[d]);
  if (!from.sources.empty()) to.sources.push_back(from.sources[d]);
}

}  // namespace

WordUsage word_usage(const Instances& instances) {
  const Corpus& corpus = instances.corpus;
  WordUsage usage{std::vector<double>(corpus.vocabulary.size()),
                  corpus::document_frequencies(corpus)};
  for (std::uint64_t i = 0; i < corpus.tokens(); ++i)
    usage.counts[corpus.words[i]] += instances.value(i);
  return usage;
}

Instances with_words(const Instances& instances, const std::vector<bool>& is_kept) {
  constexpr WordId kUnnumbered = ~WordId{0};
  const Corpus& corpus = instances.corpus;
  Instances kept{instances.pipe};
  if (kept.pipe.layout == Layout::kBigrams) kept.pipe.layout = Layout::kSequence;
  std::vector<WordId> numbers(is_kept.size(), kUnnumbered);
  const auto number_of = [&](WordId word) {
    if (numbers[word] == kUnnumbered) {
      numbers[word] = static_cast<WordId>(kept.corpus.vocabulary.size());
      kept.corpus.vocabulary.push_back(corpus.vocabulary[word]);
    }
    return numbers[word];
  };
  // A vector's words must stay in rising order.
  for (WordId word = 0; kept.is_vector() && word < is_kept.size(); ++word) {
    if (is_kept[word]) number_of(word);
  }
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
      if (is_kept[corpus.words[i]]) copy_token(instances, i, number_of(corpus.words[i]), kept);
    }
    end_document(instances, d, kept);
  }
  return kept;
}

Instances with_documents(const Instances& instances, std::span<const std::size_t> documents) {
  const Corpus& corpus = instances.corpus;
  Instances part{instances.pipe};
  part.corpus.vocabulary = corpus.vocabulary;
  for (const std::size_t d : documents) {
    for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i)
      copy_token(instances, i, corpus.words[i], part);
    end_document(instances, d, part);
  }
  return part;
}

void append_documents(Instances& instances, const Instances& more) {
  Corpus& corpus = instances.corpus;
  std::unordered_map<std::string, WordId> known;
  for (const std::string& word : corpus.vocabulary) known.emplace(word, known.size());
  std::vector<WordId> numbers;
  for (const std::string& word : more.corpus.vocabulary) {
    const auto [number, is_new] = known.emplace(word, corpus.vocabulary.size());
    if (is_new) corpus.vocabulary.push_back(word);
    numbers.push_back(number->second);
  }
  const bool has_sources = !instances.sources.empty() && !more.sources.empty();
  if (more.pipe.layout != Layout::kBigrams) {
    instances.pipe.layout = Layout::kSequence;
    instances.follows.clear();
  }
  for (std::size_t d = 0; d < more.corpus.documents(); ++d) {
    for (std::uint64_t i = more.corpus.offsets[d]; i < more.corpus.offsets[d + 1]; ++i)
      copy_token(more, i, numbers[more.corpus.words[i]], instances);
    end_document(more, d, instances);
  }
  if (!has_sources) instances.sources.clear();
}

void make_sequences(Instances& instances, const std::string& name) {
  if (!instances.is_vector()) return;
  Corpus& corpus = instances.corpus;
  std::uint64_t tokens = 0;
  for (std::uint64_t i = 0; i < corpus.tokens(); ++i) {
    const double value = instances.values[i];
    if (value < 0 || value > lda::kMaxGroupTokens || value != std::floor(value)) {
      throw corpus::InputError(fmt::format(
          "{}: the word {} has the value {}, but topics need counts, which are whole numbers", name,
          corpus::in_quotes(corpus.vocabulary[corpus.words[i]]), value));
    }
    tokens += static_cast<std::uint64_t>(value);
  }
  corpus::require_memory(tokens * sizeof(WordId), "reading " + name, "check its counts");
  std::vector<WordId> words;
  words.reserve(tokens);
  std::uint64_t i = 0;
  for (std::uint64_t& end : corpus.offsets) {
    for (; i < end; ++i)
      words.insert(words.end(), static_cast<std::size_t>(instances.values[i]), corpus.words[i]);
    end = words.size();
  }
  corpus.words = std::move(words);
  instances.values = {};
  instances.pipe.layout = Layout::kSequence;
}

}  // namespace ldatrain::mallet
