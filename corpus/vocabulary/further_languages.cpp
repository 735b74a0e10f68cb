#include "corpus/vocabulary/further_languages.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>

#include "corpus/base/parallel.hpp"
#include "corpus/text/languages.hpp"
#include "corpus/text/tokenizer.hpp"

namespace ldatrain::corpus {
namespace {

/// The stop words of all languages, numbered alike for every member.
struct AllStopwords {
  Lexicon words;
  std::vector<std::uint64_t> languages;  ///< [words] A bit for each that has it.
  std::vector<WordId> of_text_word;      ///< A number in `words`, or kDropped.

  AllStopwords(const WordRules& rules, const Lexicon& text_words)
      : of_text_word(text_words.size(), kDropped) {
    const Tokenizer tokenizer(rules);
    for (std::size_t language = 0; language < corpus::languages().size(); ++language) {
      for (const std::string& listed : stopwords_of(corpus::languages()[language])) {
        const std::string word = tokenizer.normalize(listed, /*fold=*/true);
        const WordId number = words.intern(word).first;
        languages.resize(words.size());
        languages[number] |= std::uint64_t{1} << language;
        if (const WordId found = text_words.find(word); found != kDropped)
          of_text_word[found] = number;
      }
    }
  }
};

/// Sums over the documents, in one array so that a team can add them up.
class LanguageCounts {
 public:
  explicit LanguageCounts(const AllStopwords& stopwords)
      : stopwords_(&stopwords),
        row_(stopwords.words.size() + 1),
        sums_((languages().size() + 1) * row_) {}

  /// A document is of the language whose stop words are most of it, if they are a sixth or more,
  /// and more than the tokens of its `length` that were dropped already.
  void add(std::span<const WordId> words, std::size_t length) {
    std::array<std::size_t, 64> hits = {};
    std::size_t size = 0;
    met_.clear();
    for (const WordId word : words) {
      if (word == kDropped) continue;
      ++size;
      const WordId number = stopwords_->of_text_word[word];
      if (number == kDropped) continue;
      met_.push_back(number);
      for (std::uint64_t rest = stopwords_->languages[number]; rest != 0; rest &= rest - 1)
        ++hits.at(std::countr_zero(rest));
    }
    auto* const most = std::ranges::max_element(hits);
    const std::size_t language = *most >= 2 && 6 * *most >= size && *most > length - size
                                     ? most - hits.begin()
                                     : languages().size();
    for (const WordId number : met_) ++sums_[(language * row_) + number];
    ++sums_[(language * row_) + row_ - 1];
  }

  std::span<std::uint64_t> sums() { return sums_; }
  /// The language after the last is that of all other documents.
  std::uint64_t documents(std::size_t language) const { return tokens(language, row_ - 1); }
  std::uint64_t tokens(std::size_t language, std::size_t word) const {
    return sums_[(language * row_) + word];
  }
  std::uint64_t all_tokens(std::size_t word) const {
    std::uint64_t sum = 0;
    for (std::size_t language = 0; language <= languages().size(); ++language)
      sum += tokens(language, word);
    return sum;
  }

 private:
  const AllStopwords* stopwords_;
  std::size_t row_;
  std::vector<std::uint64_t> sums_;
  std::vector<WordId> met_;
};

LanguageCounts count_languages(SplitText& text, const AllStopwords& stopwords, const Team& team,
                               int threads) {
  std::vector parts(std::clamp<std::size_t>(text.batches.size(), 1, threads),
                    LanguageCounts(stopwords));
  parallel_for(parts.size(), threads, [&](std::size_t part, std::size_t) {
    for (std::size_t b = part; b < text.batches.size(); b += parts.size()) {
      auto length = text.batches[b].lengths.begin();
      text.batches[b].for_each_document(
          [&](std::span<const WordId> words) { parts[part].add(words, *length++); });
    }
  });
  const std::span<std::uint64_t> sums = parts.front().sums();
  for (LanguageCounts& part : std::span(parts).subspan(1))
    std::ranges::transform(sums, part.sums(), sums.begin(), std::plus());
  team.sum(sums);
  return std::move(parts.front());
}

}  // namespace

FurtherLanguages drop_further_stopwords(SplitText& text, const WordRules& rules, const Team& team,
                                        int threads) {
  constexpr std::size_t kFewestStopwords = 5;
  const AllStopwords stopwords(rules, text.words);
  const LanguageCounts counts = count_languages(text, stopwords, team, threads);
  const std::uint64_t fewest = std::max<std::uint64_t>(3, team.total(text.ids.size()) / 500);
  FurtherLanguages found;
  std::vector<bool> is_dropped(stopwords.words.size());
  for (std::size_t language = 0; language < languages().size(); ++language) {
    if (counts.documents(language) < fewest) continue;
    std::vector<WordId> own;
    for (WordId word = 0; word < stopwords.words.size(); ++word) {
      const std::uint64_t elsewhere = counts.tokens(languages().size(), word);
      if (((stopwords.languages[word] >> language) & 1) != 0 && !is_dropped[word] &&
          counts.tokens(language, word) > elsewhere) {
        own.push_back(word);
      }
    }
    if (own.size() < kFewestStopwords) continue;
    Removal& removal = found.removals.emplace_back(
        Removal{fmt::format("stop words of {}", languages()[language].name), 0,
                counts.documents(language)});
    for (const WordId word : own) {
      is_dropped[word] = true;
      found.stopwords.emplace_back(stopwords.words.word(word));
      removal.words += counts.all_tokens(word);
    }
    removal.example = fmt::format(
        "{}", fmt::join(std::span(found.stopwords).last(own.size()).first(kFewestStopwords), " "));
  }
  if (found.stopwords.empty()) return found;
  for (Batch& batch : text.batches) {
    for (WordId& word : batch.words) {
      const WordId number = word == kDropped ? kDropped : stopwords.of_text_word[word];
      if (number == kDropped || !is_dropped[number]) continue;
      word = kDropped;
      ++found.own_tokens;
    }
  }
  return found;
}

}  // namespace ldatrain::corpus
