#include "corpus/text_indexer.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <mutex>
#include <numeric>
#include <unordered_set>
#include <utility>

#include "corpus/lexicon.hpp"
#include "corpus/parallel.hpp"
#include "corpus/tokenizer.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kBatchBytes = std::size_t{1} << 19;
constexpr std::size_t kBatchDocuments = 8192;
constexpr WordId kDropped = std::numeric_limits<WordId>::max();

/// Consecutive documents, in the word numbers of the worker that split them.
struct Batch {
  std::size_t worker = 0;
  std::vector<WordId> words;
  std::vector<std::size_t> ends;
};

struct Usage {
  std::uint64_t tokens = 0;
  std::uint64_t documents = 0;
};

/// One thread's tokenizer, and the words that it has met.
class Worker {
 public:
  explicit Worker(const WordRules& rules) : tokenizer_(rules) {
    for (const std::string& word : rules.stopwords) {
      stopwords_.insert(tokenizer_.normalize(word, /*fold=*/true));
    }
  }

  void index(std::span<Record> records, Batch& batch) {
    kept_.clear();
    for (Record& record : records) {
      ++document_;
      const std::vector<std::string_view>& words = tokenizer_.split(record.text);
      tokens_ += words.size();
      std::size_t size = kept_.size();
      kept_.resize(size + words.size());
      for (const std::string_view word : words) {
        const auto [number, is_new] = lexicon_.intern(word);
        if (is_new) entries_.push_back({.wanted = is_wanted(word)});
        Entry& entry = entries_[number];
        ++entry.usage.tokens;
        entry.usage.documents += entry.last_document != document_ ? 1 : 0;
        entry.last_document = document_;
        kept_[size] = number;
        size += entry.wanted ? 1 : 0;
      }
      kept_.resize(size);
      batch.ends.push_back(size);
    }
    batch.words = kept_;
  }

  /// Adds this worker's words to `all`, and returns their numbers there.
  std::vector<WordId> merge_into(Lexicon& all, std::vector<Usage>& usage) const {
    std::vector<WordId> numbers(lexicon_.size(), kDropped);
    for (WordId word = 0; word < lexicon_.size(); ++word) {
      if (!entries_[word].wanted) continue;
      numbers[word] = all.intern(lexicon_.word(word)).first;
      usage.resize(all.size());
      usage[numbers[word]].tokens += entries_[word].usage.tokens;
      usage[numbers[word]].documents += entries_[word].usage.documents;
    }
    return numbers;
  }

  std::uint64_t tokens() const { return tokens_; }

 private:
  struct Entry {
    Usage usage = {};
    std::uint64_t last_document = 0;
    bool wanted = false;
  };

  bool is_wanted(std::string_view word) const {
    return tokenizer_.is_wanted(word) &&
           !stopwords_.contains(tokenizer_.normalize(word, /*fold=*/true));
  }

  Tokenizer tokenizer_;
  std::unordered_set<std::string> stopwords_;
  Lexicon lexicon_;
  std::vector<Entry> entries_;
  std::vector<WordId> kept_;
  std::uint64_t document_ = 0;
  std::uint64_t tokens_ = 0;
};

/// Hands out the input in batches, in order, and keeps the ids.
class Feeder {
 public:
  explicit Feeder(const std::function<bool(Record&)>& next) : next_(next) {}

  /// Fills the front of `records`, and returns how many with the batch for them; null at the end.
  std::pair<Batch*, std::size_t> take(std::vector<Record>& records) {
    const std::scoped_lock lock(mutex_);
    // The input stays ended if reading it throws, so that only the first fault is reported.
    bool more = !std::exchange(ended_, true);
    std::size_t count = 0;
    for (std::size_t size = 0; more && size < kBatchBytes && count < kBatchDocuments; ++count) {
      if (count == records.size()) records.emplace_back();
      Record& record = records[count];
      if (record.text.capacity() > kBatchBytes / 64) record = Record();
      more = next_(record);
      if (!more) break;
      size += record.text.size();
      bytes += record.text.size();
      ids.push_back(std::move(record.id).value_or(std::to_string(ids.size() + 1)));
    }
    ended_ = !more;
    return {count == 0 ? nullptr : &batches.emplace_back(), count};
  }

  std::deque<Batch> batches;
  std::vector<std::string> ids;
  std::uint64_t bytes = 0;

 private:
  const std::function<bool(Record&)>& next_;
  std::mutex mutex_;
  bool ended_ = false;
};

/// Limits that suit large corpora would leave nothing of small ones.
Pruning resolve(const Pruning& pruning, std::size_t documents) {
  const bool tiny = documents < 50;
  const std::uint64_t min_df = documents < 1000 ? 2 : 5;
  return {pruning.min_df.value_or(tiny ? 1 : min_df), pruning.max_df.value_or(tiny ? 1.0 : 0.5)};
}

/// The words that survive pruning, in their final order.
std::vector<WordId> choose_words(const Lexicon& all, const std::vector<Usage>& usage,
                                 std::size_t documents, TextStatistics& statistics) {
  std::vector<WordId> chosen;
  for (WordId word = 0; word < all.size(); ++word) {
    const std::uint64_t df = usage[word].documents;
    if (df < statistics.pruning.min_df) {
      ++statistics.rare_words;
    } else if (static_cast<double>(df) / static_cast<double>(documents) >
               statistics.pruning.max_df) {
      ++statistics.common_words;
    } else {
      chosen.push_back(word);
    }
  }
  std::ranges::sort(chosen, [&](WordId a, WordId b) {
    if (usage[a].tokens != usage[b].tokens) return usage[a].tokens > usage[b].tokens;
    return all.word(a) < all.word(b);
  });
  return chosen;
}

}  // namespace

Corpus index_text(const std::function<bool(Record&)>& next, const WordRules& rules,
                  const Pruning& pruning, int threads, TextStatistics& statistics) {
  Feeder feeder(next);
  std::deque<Worker> workers;
  for (int t = 0; t < threads; ++t) workers.emplace_back(rules);
  parallel_for(workers.size(), threads, [&](std::size_t worker, std::size_t) {
    std::vector<Record> records;
    while (true) {
      const auto [batch, count] = feeder.take(records);
      if (batch == nullptr) return;
      batch->worker = worker;
      workers[worker].index(std::span(records).first(count), *batch);
    }
  });

  Corpus corpus;
  corpus.ids = std::move(feeder.ids);
  statistics = {.bytes = feeder.bytes, .pruning = resolve(pruning, corpus.ids.size())};
  Lexicon all;
  std::vector<Usage> usage;
  std::vector<std::vector<WordId>> numbers;  // [worker][its word] -> word of `all`
  for (; !workers.empty(); workers.pop_front()) {
    numbers.push_back(workers.front().merge_into(all, usage));
    statistics.tokens += workers.front().tokens();
  }
  statistics.unwanted_tokens = statistics.tokens;
  for (const Usage& word : usage) statistics.unwanted_tokens -= word.tokens;

  std::vector<WordId> final_number(all.size(), kDropped);
  std::uint64_t tokens = 0;
  for (const WordId word : choose_words(all, usage, corpus.ids.size(), statistics)) {
    final_number[word] = static_cast<WordId>(corpus.vocabulary.size());
    corpus.vocabulary.emplace_back(all.word(word));
    tokens += usage[word].tokens;
  }
  corpus.words.reserve(tokens);
  corpus.offsets.reserve(corpus.ids.size() + 1);
  for (; !feeder.batches.empty(); feeder.batches.pop_front()) {
    const Batch& batch = feeder.batches.front();
    std::size_t at = 0;
    for (const std::size_t end : batch.ends) {
      for (; at < end; ++at) {
        const WordId word = final_number[numbers[batch.worker][batch.words[at]]];
        if (word != kDropped) corpus.words.push_back(word);
      }
      corpus.offsets.push_back(corpus.words.size());
    }
  }
  return corpus;
}

}  // namespace ldatrain::corpus
