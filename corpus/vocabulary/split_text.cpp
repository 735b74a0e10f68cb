#include "corpus/vocabulary/split_text.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_set>
#include <utility>

#include "corpus/base/memory.hpp"
#include "corpus/base/parallel.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/text/tokenizer.hpp"

namespace ldatrain::corpus {
namespace {

/// Capitals that matter are among the first two letters. Both have the same length, and are not
/// empty.
bool starts_differently(std::string_view form, std::string_view word) {
  return form[0] != word[0] || (form.size() > 1 && form[1] != word[1]);
}

constexpr std::size_t kBatchBytes = std::size_t{1} << 19;
constexpr std::size_t kBatchDocuments = 8192;
constexpr std::size_t kWordsPerLookup = 4096;

/// One thread's tokenizer, and the words that it has met.
class Worker {
 public:
  Worker(const WordRules& rules, bool counts_forms)
      : rules_(rules),
        counts_forms_(counts_forms),
        tokenizer_(rules),
        keeps_gaps_(rules.find_phrases || !rules.phrases.empty()) {
    for (const std::string& word : rules.stopwords) {
      stopwords_.insert(tokenizer_.normalize(word, /*fold=*/true));
    }
  }

  void index(std::span<Record> records, Batch& batch) {
    kept_.clear();
    for (Record& record : records) {
      ++document_;
      noise_.start_document(batch.first_document + batch.ends.size());
      if (!record.is_continued || &record == &records.back())
        batch.last_of_sources.push_back(batch.ends.size());
      clean_text(record.text, rules_, &noise_);
      if (counts_forms_) written_ = record.text;
      const std::vector<std::string_view>& words = tokenizer_.split(record.text);
      // The tokenizer folds the text in place, and only rarely changes its length.
      const bool has_forms = counts_forms_ && written_.size() == record.text.size();
      auto rewritten = tokenizer_.rewritten().begin();
      std::size_t size = kept_.size();
      kept_.resize(size + words.size());
      for (const std::string_view& word : words) {
        const auto [number, is_new] = lexicon_.intern(word);
        if (is_new) add_entry(word);
        Entry& entry = entries_[number];
        ++entry.usage.tokens;
        entry.usage.documents += entry.last_document != document_ ? 1 : 0;
        entry.last_document = document_;
        kept_[size] = number;
        size += entry.step;
        if (!has_forms) continue;
        const bool is_rewritten =
            rewritten != tokenizer_.rewritten().end() && &words[rewritten->index] == &word;
        const std::string_view source = is_rewritten ? (rewritten++)->source : word;
        if (source.empty()) continue;
        const std::string_view form(written_.data() + (source.data() - record.text.data()),
                                    source.size());
        if ((is_rewritten || starts_differently(form, word)) && entry.wanted)
          count_form(form, entry);
      }
      kept_.resize(size);
      batch.ends.push_back(size);
      batch.lengths.push_back(words.size());
    }
    batch.words = kept_;
  }

  /// Adds this worker's words to `text`, and returns their numbers there.
  std::vector<WordId> merge_into(SplitText& text, int threads) const {
    std::vector<WordId> numbers(lexicon_.size(), kDropped);
    // Earlier workers have met most of the words. Only adding the others needs a single thread.
    parallel_runs(numbers.size(), kWordsPerLookup, threads,
                  [&](std::size_t begin, std::size_t end) {
                    for (auto word = static_cast<WordId>(begin); word < end; ++word) {
                      numbers[word] = text.words.find(lexicon_.word(word));
                      if (numbers[word] != kDropped)
                        text.usage[numbers[word]] += entries_[word].usage;
                    }
                  });
    for (WordId word = 0; word < lexicon_.size(); ++word) {
      const Entry& entry = entries_[word];
      if (lexicon_.word(word).empty()) continue;
      text.tokens += entry.usage.tokens;
      if (!entry.wanted) {
        text.unwanted_tokens += entry.usage.tokens;
      } else if (numbers[word] == kDropped) {
        numbers[word] = text.words.intern(lexicon_.word(word)).first;
        text.usage.push_back(entry.usage);
      }
    }
    text.noise.merge(noise_);
    if (counts_forms_) merge_forms(text, numbers);
    return numbers;
  }

 private:
  struct Entry {
    Usage usage = {};
    std::uint64_t last_document = 0;
    std::uint64_t in_other_forms = 0;
    bool wanted = false;
    std::uint8_t step = 0;  ///< 1 if its tokens take a place in the batch.
  };

  void count_form(std::string_view form, Entry& entry) {
    const auto [number, is_new] = forms_.intern(form);
    if (is_new) form_tokens_.push_back(0);
    ++form_tokens_[number];
    ++entry.in_other_forms;
  }

  void merge_forms(SplitText& text, std::span<const WordId> numbers) const {
    text.plain_tokens.resize(text.words.size());
    for (WordId word = 0; word < numbers.size(); ++word) {
      const Entry& entry = entries_[word];
      if (numbers[word] != kDropped)
        text.plain_tokens[numbers[word]] += entry.usage.tokens - entry.in_other_forms;
    }
    for (WordId form = 0; form < forms_.size(); ++form) {
      const WordId number = text.forms.intern(forms_.word(form)).first;
      text.form_tokens.resize(text.forms.size());
      text.form_tokens[number] += form_tokens_[form];
    }
  }

  void add_entry(std::string_view word) {
    const bool wanted = tokenizer_.is_wanted(word) &&
                        !stopwords_.contains(tokenizer_.normalize(word, /*fold=*/true));
    entries_.push_back(
        {.wanted = wanted, .step = static_cast<std::uint8_t>(wanted || keeps_gaps_)});
  }

  const WordRules& rules_;
  bool counts_forms_;
  Tokenizer tokenizer_;
  bool keeps_gaps_;
  std::unordered_set<std::string> stopwords_;
  Lexicon lexicon_;
  std::vector<Entry> entries_;
  std::vector<WordId> kept_;
  std::uint64_t document_ = 0;
  NoiseTally noise_;
  std::string written_;
  Lexicon forms_;
  std::vector<std::uint64_t> form_tokens_;
};

/// Hands out the input in batches, in order, and keeps the ids.
class Feeder {
 public:
  Feeder(const std::function<bool(Record&)>& next, SplitText& text) : next_(next), text_(text) {}

  struct Taken {
    Batch* batch;       ///< For the records; null at the end.
    std::size_t first;  ///< The number of the first of them.
    std::size_t count;
  };

  /// Fills the front of `records`.
  Taken take(std::vector<Record>& records) {
    const std::scoped_lock lock(mutex_);
    // The input stays ended if reading it throws, so that only the first fault is reported.
    bool more = !std::exchange(ended_, true);
    std::size_t count = 0;
    for (std::size_t size = 0; more && ((size < kBatchBytes && count < kBatchDocuments) ||
                                        records[count - 1].is_continued);
         ++count) {
      if (count == records.size()) records.emplace_back();
      Record& record = records[count];
      if (record.text.capacity() > kBatchBytes / 64) record = Record();
      more = next_(record);
      if (!more) break;
      size += record.text.size();
      text_.bytes += record.text.size();
      text_.ids.push_back(record.id ? std::move(*record.id) : std::to_string(text_.ids.size() + 1));
    }
    ended_ = !more;
    return {count == 0 ? nullptr : &text_.batches.emplace_back(), text_.ids.size() - count, count};
  }

 private:
  const std::function<bool(Record&)>& next_;
  SplitText& text_;
  std::mutex mutex_;
  bool ended_ = false;
};

}  // namespace

SplitText split_text(const std::function<bool(Record&)>& next, const WordRules& rules, int threads,
                     const RecordViewer& view, bool counts_forms) {
  SplitText text;
  Feeder feeder(next, text);
  std::deque<Worker> workers;
  for (int t = 0; t < threads; ++t) workers.emplace_back(rules, counts_forms);
  parallel_for(workers.size(), threads, [&](std::size_t worker, std::size_t) {
    std::vector<Record> records;
    while (true) {
      const auto [batch, first, count] = feeder.take(records);
      if (batch == nullptr) return;
      if (view) view(first, std::span(records).first(count));
      batch->worker = worker;
      batch->first_document = first;
      workers[worker].index(std::span(records).first(count), *batch);
    }
  });

  std::vector<std::vector<WordId>> numbers;  // [worker][its word]
  for (; !workers.empty(); workers.pop_front())
    numbers.push_back(workers.front().merge_into(text, threads));
  parallel_for(text.batches.size(), threads, [&](std::size_t b, std::size_t) {
    const std::vector<WordId>& number = numbers[text.batches[b].worker];
    for (WordId& word : text.batches[b].words) word = number[word];
  });
  return text;
}

void recount(SplitText& text, Stemmer& stemmer, int threads) {
  Lexicon stems;
  std::vector<WordId> stem_of(text.words.size());
  for (WordId word = 0; word < stem_of.size(); ++word)
    stem_of[word] = stems.intern(stemmer.stem(text.words.word(word))).first;
  // A part has several tokens for each word, so that the parts' tables stay small beside the text.
  const auto parts = std::clamp<std::size_t>(text.tokens / ((16 * stem_of.size()) + 1), 1, threads);
  text.usage.assign(stem_of.size(), {});
  std::mutex mutex;
  parallel_for(parts, threads, [&](std::size_t part, std::size_t) {
    std::vector<Usage> usage(stem_of.size());
    std::vector<std::uint64_t> last_document(stems.size());
    std::uint64_t document = 0;
    for (std::size_t b = part; b < text.batches.size(); b += parts) {
      text.batches[b].for_each_document([&](std::span<const WordId> words) {
        ++document;
        for (const WordId word : words) {
          if (word == kDropped) continue;
          const bool first = std::exchange(last_document[stem_of[word]], document) != document;
          usage[word] += {1, first ? 1U : 0U};
        }
      });
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t word = 0; word < usage.size(); ++word) text.usage[word] += usage[word];
  });
}

Corpus to_corpus(SplitText text, std::span<const WordId> numbers, int threads) {
  parallel_for(text.batches.size(), threads, [&](std::size_t b, std::size_t) {
    std::vector<WordId>& words = text.batches[b].words;
    std::size_t at = 0;
    std::size_t kept = 0;
    for (std::size_t& end : text.batches[b].ends) {
      for (; at < end; ++at) {
        const WordId number = words[at] == kDropped ? kDropped : numbers[words[at]];
        words[kept] = number;
        kept += number != kDropped ? 1 : 0;
      }
      end = kept;
    }
    words.resize(kept);
  });

  Corpus corpus;
  corpus.ids = std::move(text.ids);
  std::uint64_t tokens = 0;
  for (const Batch& batch : text.batches) tokens += batch.words.size();
  corpus.words.reserve(tokens);
  corpus.offsets.reserve(corpus.ids.size() + 1);
  // In steps, so that the batches are freed as the corpus grows.
  constexpr std::uint64_t kStepTokens = std::uint64_t{1} << 21;
  while (!text.batches.empty()) {
    const std::uint64_t start = corpus.tokens();
    const std::uint64_t step = std::min(kStepTokens, tokens - start);
    fill_fresh_memory(corpus.words.data() + start, step * sizeof(WordId), threads, [&] {
      for (; !text.batches.empty() && corpus.tokens() <= start + step; text.batches.pop_front()) {
        const Batch& batch = text.batches.front();
        for (const std::size_t end : batch.ends) corpus.offsets.push_back(corpus.tokens() + end);
        corpus.words.insert(corpus.words.end(), batch.words.begin(), batch.words.end());
      }
    });
  }
  return corpus;
}

}  // namespace ldatrain::corpus
