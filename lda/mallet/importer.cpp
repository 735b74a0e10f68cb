#include "lda/mallet/importer.hpp"

#include <algorithm>

#include "corpus/base/parallel.hpp"

namespace ldatrain::mallet {
namespace {

// What a worker's word has in place of a number.
constexpr WordId kStopWord = ~WordId{0};
constexpr WordId kNotYetNumbered = kStopWord - 1;

}  // namespace

Importer::Importer(Pipe pipe, const std::vector<std::string>& vocabulary, int threads)
    : instances_{std::move(pipe)} {
  for (const std::string& word : vocabulary) vocabulary_.intern(word);
  for (int t = 0; t < threads; ++t) workers_.push_back({TokenSplitter(instances_.pipe)});
}

void Importer::add(std::string name, std::string label, std::string text, std::string source) {
  constexpr std::size_t kBytesPerThread = std::size_t{1} << 20;
  instances_.corpus.ids.push_back(std::move(name));
  instances_.labels.push_back(std::move(label));
  if (!source.empty()) instances_.sources.push_back(std::move(source));
  pending_bytes_ += text.size() + sizeof(Pending);
  pending_.push_back({std::move(text)});
  if (pending_bytes_ >= kBytesPerThread * workers_.size()) flush();
}

void Importer::add_vector(std::string name, std::string label,
                          const std::vector<std::pair<std::string_view, double>>& values) {
  Corpus& corpus = instances_.corpus;
  corpus.ids.push_back(std::move(name));
  instances_.labels.push_back(std::move(label));
  std::vector<std::pair<WordId, double>> entries;
  entries.reserve(values.size());
  for (const auto& [word, value] : values)
    entries.emplace_back(vocabulary_.intern(word).first, value);
  store_vector(std::move(entries));
  corpus.offsets.push_back(corpus.tokens());
}

void Importer::flush() {
  const auto split = [&](std::size_t task, std::size_t thread) {
    Worker& worker = workers_[thread];
    const std::vector<std::string_view>& tokens = worker.splitter.split(pending_[task].text);
    std::vector<WordId> numbers(tokens.size());
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto [number, is_new] = worker.words.intern(tokens[i]);
      if (is_new)
        worker.numbers.push_back(worker.splitter.is_dropped(tokens[i]) ? kStopWord
                                                                       : kNotYetNumbered);
      numbers[i] = number;
    }
    pending_[task].worker = thread;
    pending_[task].tokens = std::move(numbers);
  };
  corpus::parallel_for(pending_.size(), static_cast<int>(workers_.size()), split);

  Corpus& corpus = instances_.corpus;
  const bool has_grams = instances_.pipe.gram_sizes != std::vector<std::uint32_t>{1};
  for (const Pending& document : pending_) {
    has_grams ? append_grams(document) : append_tokens(document);
    if (instances_.is_vector()) {
      std::vector<std::pair<WordId, double>> entries;
      for (const WordId word : std::span(corpus.words).subspan(corpus.offsets.back()))
        entries.emplace_back(word, 1);
      store_vector(std::move(entries));
    }
    corpus.offsets.push_back(corpus.tokens());
  }
  pending_.clear();
  pending_bytes_ = 0;
}

void Importer::append_tokens(const Pending& document) {
  Worker& worker = workers_[document.worker];
  const bool has_bigrams = instances_.pipe.layout == Layout::kBigrams;
  bool follows = false;
  for (const WordId token : document.tokens) {
    WordId& number = worker.numbers[token];
    if (number == kNotYetNumbered) number = vocabulary_.intern(worker.words.word(token)).first;
    if (number != kStopWord) {
      instances_.corpus.words.push_back(number);
      if (has_bigrams) instances_.follows.push_back(follows ? 1 : 0);
    }
    follows = number != kStopWord;
  }
}

/// After each word come the n-grams that end with it.
void Importer::append_grams(const Pending& document) {
  const Worker& worker = workers_[document.worker];
  std::vector<std::string_view> words;
  std::string gram;
  for (const WordId token : document.tokens) {
    if (worker.numbers[token] == kStopWord) continue;
    words.push_back(worker.words.word(token));
    for (const std::uint32_t size : instances_.pipe.gram_sizes) {
      if (size > words.size()) continue;
      gram.clear();
      for (const std::string_view word : std::span(words).last(size)) (gram += word) += '_';
      gram.pop_back();
      instances_.corpus.words.push_back(vocabulary_.intern(gram).first);
    }
  }
  if (instances_.pipe.layout == Layout::kBigrams)
    instances_.follows.resize(instances_.corpus.tokens(), 1);
}

void Importer::store_vector(std::vector<std::pair<WordId, double>> entries) {
  Corpus& corpus = instances_.corpus;
  corpus.words.resize(corpus.offsets.back());
  std::ranges::sort(entries);
  for (const auto& [word, value] : entries) {
    if (corpus.tokens() == corpus.offsets.back() || corpus.words.back() != word) {
      corpus.words.push_back(word);
      instances_.values.push_back(value);
    } else if (!instances_.pipe.is_binary) {
      instances_.values.back() += value;
    }
  }
}

Instances Importer::finish() && {
  flush();
  for (WordId word = 0; word < vocabulary_.size(); ++word)
    instances_.corpus.vocabulary.emplace_back(vocabulary_.word(word));
  return std::move(instances_);
}

}  // namespace ldatrain::mallet
