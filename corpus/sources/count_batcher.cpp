#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "corpus/base/memory.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/sources/batcher.hpp"
#include "corpus/sources/counted_corpus.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/vocabulary/terms.hpp"

namespace ldatrain::corpus {
namespace {

/// Batches need the entries in the order of their documents. If they are not, or if that cannot be
/// known beforehand, the corpus is one batch.
class CountBatcher final : public Batcher, CountCollector::Listener {
 public:
  CountBatcher(const Source& source, BatchTarget& target) : source_(source), target_(target) {}

  void read(OpenCorpus corpus) override {
    if (!corpus.first) return;
    files_ = std::move(corpus.files);
    OpenInput input = *std::move(corpus.first);
    format_ = input.format;
    const bool is_pipe = std::ranges::any_of(files_, is_stream);
    const bool has_line_each =
        source_.format == Format::kLdac || source_.format == Format::kSvmlight;
    if (has_named_counts(files_, format_, source_) || (is_pipe && !has_line_each)) {
      deliver_whole(load_counted(files_, std::move(input), source_, target_.batch.vocabulary));
      return;
    }
    std::vector<std::string> names =
        vocabulary_of_counts(files_, format_, source_, target_.batch.vocabulary);
    if (!is_pipe) {
      CountCollector measured({0, 0});
      collect_counted_files(files_, std::move(input), source_, names.size(), measured);
      first_word_ = first_word_of(files_, format_, measured, names.size());
      input = open_input(files_.front(), source_);
      if (!measured.is_ordered()) {
        collect_counted_files(files_, std::move(input), source_, names.size(), counts_);
        deliver_whole(std::move(counts_).finish(std::move(names), first_word_.value_or(0)));
        return;
      }
    }
    match_names(names);
    counts_.pass_to(*this);
    collect_counted_files(files_, std::move(input), source_, names.size(), counts_);
    flush();
  }

  void flush() override {
    if (ends_.empty()) return;
    Corpus& batch = target_.batch;
    const WordId first_word = settled_first_word();
    require_memory(tokens_ * sizeof(WordId), "reading " + corpus_name(source_), "check its counts");
    std::size_t i = 0;
    for (const std::size_t end : ends_) {
      for (; i < end; ++i) {
        const WordId word = in_model(entries_[i].first, first_word);
        if (word != kDropped) batch.words.insert(batch.words.end(), entries_[i].second, word);
      }
      batch.offsets.push_back(batch.tokens());
      batch.ids.push_back(std::to_string(++delivered_));
    }
    target_.tokens += std::exchange(tokens_, 0);
    entries_.clear();
    ends_.clear();
    target_.deliver();
  }

 private:
  void end_documents(std::uint64_t documents) override {
    constexpr std::uint64_t kBatchTokens = std::uint64_t{1} << 19;
    constexpr std::uint64_t kTokensPerDocument = 32;
    while (delivered_ + ends_.size() < documents) {
      ends_.push_back(entries_.size());
      if (tokens_ + (kTokensPerDocument * ends_.size()) >= kBatchTokens) flush();
    }
  }

  void add(WordId word, std::uint32_t count) override {
    if (count > 0) entries_.emplace_back(word, count);
    tokens_ += count;
  }

  void deliver_whole(Corpus corpus) {
    target_.tokens += corpus.tokens();
    adopt_vocabulary(corpus, target_.batch.vocabulary);
    target_.batch = std::move(corpus);
    target_.deliver();
  }

  void match_names(const std::vector<std::string>& names) {
    Stemmer none;
    const WordMatcher matcher(target_.batch.vocabulary, none);
    for (const std::string& name : names) numbers_.push_back(matcher.match(name));
  }

  /// On a pipe, the first batch decides whether words are numbered from 0.
  WordId settled_first_word() {
    if (!first_word_) first_word_ = first_word_of(files_, format_, counts_, numbers_.size());
    const WordId first = first_word_.value_or(0);
    if (first == 0 || !counts_.has_word_zero() || numbers_.empty()) return first;
    throw InputError(
        fmt::format("{}: it has a word 0, but its first documents were read with words from 1; "
                    "start it with a line '# zero-based'",
                    corpus_name(source_)));
  }

  WordId in_model(WordId number, WordId first_word) const {
    if (!numbers_.empty()) return numbers_.at(number - first_word);
    // The model's words are the numbers themselves, from 0 or from 1.
    const std::vector<std::string>& known = target_.batch.vocabulary;
    const WordId place = number - (known.front() == "0" ? 0 : 1);
    return place < known.size() ? place : kDropped;
  }

  const Source& source_;
  BatchTarget& target_;
  std::vector<InputFile> files_;
  Format format_ = Format::kAuto;
  CountCollector counts_;
  std::optional<WordId> first_word_;
  std::vector<WordId> numbers_;  ///< The model's number for each word of the files' vocabulary.
  std::vector<std::pair<WordId, std::uint32_t>> entries_;
  std::vector<std::size_t> ends_;  ///< Of each whole document, in entries_.
  std::uint64_t tokens_ = 0;       ///< Of entries_.
  std::uint64_t delivered_ = 0;
};

}  // namespace

std::unique_ptr<Batcher> make_count_batcher(const Source& source, BatchTarget& target) {
  return std::make_unique<CountBatcher>(source, target);
}

}  // namespace ldatrain::corpus
