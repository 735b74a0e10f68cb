#include <optional>
#include <utility>

#include "corpus/sources/batcher.hpp"
#include "corpus/sources/passage_stream.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/vocabulary/text_indexer.hpp"

namespace ldatrain::corpus {
namespace {

class TextBatcher final : public Batcher {
 public:
  TextBatcher(const Source& source, const WordRules& rules, int threads, BatchTarget& target)
      : source_(source),
        given_rules_(rules),
        rules_(source.split > 0 ? for_clean_text(rules) : rules),
        threads_(threads),
        target_(target),
        indexer_(rules_, target.batch.vocabulary) {}

  void read(OpenCorpus corpus) override {
    // A document also counts for what its id, its row and its topics will take.
    constexpr std::size_t kBytesPerDocument = 200;
    constexpr std::size_t kBytesPerThread = std::size_t{2} << 20;
    DocumentStream documents(source_, std::move(corpus.files), std::move(corpus.first));
    PassageStream& passages = passages_.emplace(documents, source_.split, given_rules_);
    for (Record record; source_.split > 0 ? passages.next(record) : documents.next(record);) {
      if (target_.first_text.empty()) target_.first_text = first_words(record.text, rules_);
      bytes_ += record.text.size() + kBytesPerDocument;
      records_.push_back(
          {std::move(record.id), std::exchange(record.text, {}), {}, record.is_continued});
      if (bytes_ >= kBytesPerThread * threads_ && passages.is_between_sources()) flush();
    }
    flush();
    passages_.reset();
  }

  void flush() override {
    constexpr std::size_t kBytesWorthThreads = std::size_t{1} << 19;
    if (records_.empty()) return;
    std::size_t given = 0;
    const auto next = [&](Record& record) {
      if (given == records_.size()) return false;
      record = std::move(records_[given++]);
      return true;
    };
    TextStatistics text;
    Corpus batch = indexer_.index(next, bytes_ > kBytesWorthThreads ? threads_ : 1, text);
    batch.vocabulary = std::move(target_.batch.vocabulary);
    if (passages_) batch.sources = passages_->take_sources();
    target_.batch = std::move(batch);
    target_.tokens += text.wanted_tokens();
    records_.clear();
    bytes_ = 0;
    target_.deliver();
  }

 private:
  const Source& source_;
  const WordRules& given_rules_;
  WordRules rules_;
  int threads_;
  BatchTarget& target_;
  KnownTextIndexer indexer_;
  std::optional<PassageStream> passages_;
  std::vector<Record> records_;
  std::size_t bytes_ = 0;
};

}  // namespace

std::unique_ptr<Batcher> make_text_batcher(const Source& source, const WordRules& rules,
                                           int threads, BatchTarget& target) {
  return std::make_unique<TextBatcher>(source, rules, threads, target);
}

}  // namespace ldatrain::corpus
