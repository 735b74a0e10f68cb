#include "corpus/vocabulary/phrases.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/vocabulary/terms.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::uint64_t kLeastPhraseCount = 5;
using WordPair = std::array<WordId, 2>;

/// Lets a Lexicon number pairs.
std::string_view pair_bytes(const WordPair& pair) {
  return {reinterpret_cast<const char*>(pair.data()), sizeof pair};
}

/// Calls `visit` with each two adjacent tokens that both have `numbers`, and those numbers.
template <class Visit>
void for_each_pair(std::span<WordId> words, std::span<const WordId> numbers, const Visit& visit) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i - 1] == kDropped || words[i] == kDropped) continue;
    const WordPair pair = {numbers[words[i - 1]], numbers[words[i]]};
    if (pair[0] != kDropped && pair[1] != kDropped) visit(words[i - 1], words[i], pair);
  }
}

/// Whether the normalised pointwise mutual information, log(p / (a b)) / -log(p), is at least 1/2.
/// This form needs no logarithm, whose last digit differs between machines.
bool is_collocation(double pair, double first, double second) {
  const double chance = first * second;
  return pair * pair * pair >= chance * chance;
}

}  // namespace

std::vector<std::string> find_phrases(SplitText& text, std::uint64_t min_documents,
                                      Stemmer& stemmer, const Team& team) {
  const std::vector<Term> frequent =
      agree_on_terms(text.words, text.usage, stemmer, team,
                     [](const Usage& usage) { return usage.tokens >= kLeastPhraseCount; });
  std::vector<std::string> spellings;
  spellings.reserve(frequent.size());
  for (const Term& term : frequent) spellings.push_back(term.spelling);
  const std::vector<WordId> numbers = match_words(text.words, spellings, stemmer);

  Lexicon pairs;
  std::vector<Usage> usage;
  std::vector<std::uint64_t> last_document;
  std::uint64_t document = 0;
  text.for_each_document([&](std::span<WordId> words) {
    ++document;
    for_each_pair(words, numbers, [&](WordId /*first*/, WordId /*second*/, const WordPair& pair) {
      if (pair[0] == pair[1]) return;
      const std::uint32_t number = pairs.intern(pair_bytes(pair)).first;
      usage.resize(pairs.size());
      last_document.resize(pairs.size());
      usage[number] += {1, std::exchange(last_document[number], document) != document ? 1U : 0U};
    });
  });

  Stemmer none;
  const auto tokens = static_cast<double>(team.total(text.tokens));
  const auto share = [&](const Term& term) {
    return static_cast<double>(term.usage.tokens) / tokens;
  };
  const auto is_common = [&](const Usage& sum) {
    return sum.tokens >= kLeastPhraseCount && sum.documents >= min_documents;
  };
  std::vector<std::string> phrases;
  for (const Term& term : agree_on_terms(pairs, usage, none, team, is_common)) {
    WordPair pair{};
    std::memcpy(pair.data(), term.spelling.data(), sizeof pair);
    if (!is_collocation(share(term), share(frequent[pair[0]]), share(frequent[pair[1]]))) continue;
    phrases.emplace_back(stemmer.stem(spellings[pair[0]]));
    (phrases.back() += ' ') += stemmer.stem(spellings[pair[1]]);
  }
  return phrases;
}

std::uint64_t join_phrases(SplitText& text, std::span<const std::string> phrases,
                           Stemmer& stemmer) {
  Lexicon stems;
  Lexicon pairs;
  for (std::string_view phrase : phrases) {
    const WordId first = stems.intern(take_until(phrase, ' ')).first;
    pairs.intern(pair_bytes({first, stems.intern(phrase).first}));
  }
  std::vector<WordId> numbers(text.words.size());
  for (WordId word = 0; word < numbers.size(); ++word)
    numbers[word] = stems.find(stemmer.stem(text.words.word(word)));

  std::uint64_t joined = 0;
  std::string spelling;
  text.for_each_document([&](std::span<WordId> words) {
    for_each_pair(words, numbers, [&](WordId& first, WordId& second, const WordPair& pair) {
      if (pairs.find(pair_bytes(pair)) == Lexicon::kAbsent) return;
      ((spelling = text.words.word(first)) += '_') += text.words.word(second);
      first = text.words.intern(spelling).first;
      second = kDropped;
      ++joined;
    });
  });
  return joined;
}

}  // namespace ldatrain::corpus
