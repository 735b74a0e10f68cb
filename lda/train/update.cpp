#include "lda/train/update.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/vocabulary/terms.hpp"
#include "corpus/vocabulary/text_indexer.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {
namespace {

/// Rounds at random, so that small counts shrink too.
std::uint64_t scaled(std::uint64_t count, double factor, std::uint32_t bits) {
  return static_cast<std::uint64_t>((factor * static_cast<double>(count)) +
                                    alias::unit_float(bits));
}

}  // namespace

void extend_vocabulary(const Model& model, const corpus::Pruning& pruning,
                       corpus::TrainingCorpus& loaded, std::vector<WaitingWord>* waiting) {
  Corpus& corpus = loaded.corpus;
  const bool is_text = loaded.is_text;
  corpus::Stemmer stemmer(is_text ? model.rules.stem : "");
  const corpus::WordMatcher old_words(model.vocabulary, stemmer);
  const corpus::WordMatcher common_words(model.common_words, stemmer);
  // A model of the first formats does not list the words that were too common, so the new documents
  // must show which those are.
  const bool lists_common = model.mean.samples > 0 || model.rules.version != corpus::kFirstRules;
  const std::uint64_t all = model.documents + corpus.documents();
  const corpus::Pruning limits = corpus::resolve(pruning, all);
  const double most = lists_common
                          ? pruning.max_df.value_or(1) * static_cast<double>(all)
                          : corpus::resolve(pruning, corpus.documents()).max_df.value_or(1) *
                                static_cast<double>(corpus.documents());

  const std::vector<std::uint64_t> frequencies = corpus::document_frequencies(corpus);
  std::vector<std::string> vocabulary = model.vocabulary;
  std::map<std::uint64_t, std::uint64_t> rare;
  for (std::size_t i = 0; waiting != nullptr && i < waiting->size(); ++i)
    rare[(*waiting)[i].stem] = (*waiting)[i].documents;
  std::uint64_t known = 0;
  std::uint64_t too_rare = 0;
  for (WordId word = 0; word < frequencies.size(); ++word) {
    std::string& spelling = corpus.vocabulary[word];
    if (const WordId old = old_words.match(spelling); old != corpus::kDropped) {
      spelling = model.vocabulary[old];
      known += frequencies[word];
    } else if (!is_text) {
      vocabulary.push_back(spelling);
    } else if (static_cast<double>(frequencies[word]) <= most &&
               common_words.match(spelling) == corpus::kDropped) {
      const std::string_view stem = stemmer.stem(spelling);
      const std::uint64_t hash = XXH3_64bits(stem.data(), stem.size());
      rare[hash] += frequencies[word];
      if (rare[hash] < limits.min_df) {
        ++too_rare;
        continue;
      }
      rare.erase(hash);
      vocabulary.push_back(spelling);
    }
  }
  if (waiting != nullptr) {
    waiting->clear();
    for (const auto& [stem, documents] : rare) waiting->push_back({stem, documents});
  }
  const std::size_t added = vocabulary.size() - model.vocabulary.size();
  corpus::adopt_vocabulary(corpus, std::move(vocabulary));
  if (known == 0 && (!is_text || corpus.tokens() == 0)) {
    throw corpus::InputError(
        is_text ? "the new documents have none of the model's words, and no new word in enough "
                  "documents; check them, or lower preprocess.min_df"
                : "the new counts have none of the model's words; set corpus.vocabulary");
  }
  if (known == 0) logger().warn("the new documents have none of the model's words");
  logger().info("{} new words join the model's {}", added, model.vocabulary.size());
  if (too_rare > 0) {
    logger().info("dropped {} new words, until the updates have had them in {} documents", too_rare,
                  limits.min_df.value_or(0));
  }
  loaded.rules = model.rules;
  loaded.pruning = pruning;
  if (is_text) loaded.pruning.min_df = limits.min_df;
  loaded.common_words = model.common_words;
  if (loaded.fields == corpus::Fields()) loaded.fields = model.fields;
}

Update::Update(Model model, const Corpus& corpus, double fade, std::uint64_t seed)
    : model_(std::move(model)),
      corpus_(corpus),
      seed_(seed),
      new_tokens_(corpus::word_counts(corpus)),
      old_tokens_(model_.word_topic.word_totals()) {
  // Each update of a series has other random numbers.
  const Random random = stream(seed, 0, Purpose::kUpdate).fork(model_.documents);
  for (WordId word = 0; word < old_tokens_.size(); ++word) {
    old_tokens_[word] = scaled(old_tokens_[word], 1 - fade, random.bits(word));
    if (old_tokens_[word] > 0 && new_tokens_[word] == 0) corpus_.words.push_back(word);
    if (old_tokens_[word] + new_tokens_[word] < kMaxGroupTokens) continue;
    throw corpus::InputError(fmt::format("the word {} would have over {} tokens; raise train.fade",
                                         corpus::in_quotes(corpus.vocabulary[word]),
                                         kMaxGroupTokens));
  }
  old_tokens_.resize(new_tokens_.size());
  corpus_.ids.emplace_back();
  corpus_.offsets.push_back(corpus_.tokens());
}

template <class Add>
void Update::divide(WordId word, std::uint64_t total, const Add& add) const {
  if (total == 0) return;
  const CountRow row = model_.summed_counts().row(word);
  const auto all = std::accumulate(row.counts.begin(), row.counts.end(), std::uint64_t{0});
  const std::uint64_t offset = stream(seed_, 1, Purpose::kUpdate).bits(word) % all;
  std::uint64_t passed = 0;
  std::uint64_t given = 0;
  for (std::size_t i = 0; i < row.topics.size(); ++i) {
    passed += row.counts[i];
    const std::uint64_t due = ((passed * total) + offset) / all;
    if (due > given) add(row.topics[i], static_cast<std::uint32_t>(due - given));
    given = due;
  }
}

std::vector<Anchor> Update::anchors() const {
  // Counts that were fitted to the old documents are too sure of themselves. docs/guides/editing.md
  // has more.
  constexpr double kDiscount = 12;
  const auto total = [](const std::vector<std::uint64_t>& tokens) {
    return static_cast<double>(std::reduce(tokens.begin(), tokens.end()));
  };
  const double old = total(old_tokens_);
  const double weight = old / (old + (kDiscount * total(new_tokens_)));
  const Random random = stream(seed_, 3, Purpose::kUpdate).fork(model_.documents);
  std::vector<Anchor> anchors;
  for (WordId word = 0; word < old_tokens_.size(); ++word) {
    divide(word, scaled(old_tokens_[word], weight, random.bits(word)),
           [&](Topic topic, std::uint32_t count) { anchors.push_back({word, topic, count}); });
  }
  return anchors;
}

Start Update::start(Sampler sampler) const {
  const WordTopicCounts& old = model_.summed_counts();
  std::vector<std::uint64_t> ends(old.counts.size());
  std::inclusive_scan(old.counts.begin(), old.counts.end(), ends.begin(), std::plus(),
                      std::uint64_t{0});
  Start start =
      sampler == Sampler::kAuto ? sweeps_from(model_.priors, {}) : Start{{.priors = model_.priors}};
  start.tokens.reserve(corpus_.tokens());
  const auto topics = static_cast<std::uint32_t>(model_.topics());
  for (std::size_t d = 0; d < corpus_.documents(); ++d) {
    const Random random = stream(seed_, 2, Purpose::kUpdate).fork(d);
    std::uint32_t place = 0;
    for (const WordId word : corpus_.document(d)) {
      const std::uint32_t bits = random.bits(place++);
      if (word >= old.words() || old.row(word).topics.empty()) {
        start.tokens.push_back(settled_token(alias::below(bits, topics)));
        continue;
      }
      const std::span row(ends.data() + old.offsets[word], ends.data() + old.offsets[word + 1]);
      const std::uint64_t before = row.front() - old.counts[old.offsets[word]];
      const auto drawn = std::ranges::upper_bound(row, before + (bits % (row.back() - before)));
      start.tokens.push_back(settled_token(old.row(word).topics[drawn - row.begin()]));
    }
  }
  return start;
}

WordTopicCounts Update::with_old_counts(const WordTopicCounts& counts,
                                        std::uint32_t samples) const {
  WordTopicCounts sums;
  Tally tally(model_.topics());
  for (WordId word = 0; word < counts.words(); ++word) {
    const CountRow row = new_tokens_[word] > 0 ? counts.row(word) : CountRow();
    for (std::size_t i = 0; i < row.topics.size(); ++i) tally.add(row.topics[i], row.counts[i]);
    divide(word, old_tokens_[word] * samples,
           [&](Topic topic, std::uint32_t count) { tally.add(topic, count); });
    tally.append_row(sums);
  }
  return sums;
}

void Update::complete(Model& trained) const {
  trained.word_topic = with_old_counts(trained.word_topic, 1);
  const std::uint64_t commonest = std::ranges::max(trained.word_topic.word_totals());
  if (commonest * trained.mean.samples > kMaxGroupTokens) trained.mean = {};
  if (trained.mean.samples > 0)
    trained.mean.sums = with_old_counts(trained.mean.sums, trained.mean.samples);
  trained.earlier_tokens = old_tokens_;
  trained.documents += model_.documents;
  trained.topic_names = model_.topic_names;
  trained.suggested_names = model_.suggested_names;
  if (model_.written_words.empty()) return;
  trained.written_words.resize(trained.vocabulary.size());
  std::ranges::copy(model_.written_words, trained.written_words.begin());
}

}  // namespace ldatrain::lda
