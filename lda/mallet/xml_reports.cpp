#include "lda/mallet/xml_reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <utility>

#include "corpus/base/error.hpp"
#include "lda/mallet/java_text.hpp"

namespace ldatrain::mallet {
namespace {

using Counted = std::pair<std::string, std::uint64_t>;
using PhraseCounts = std::unordered_map<std::string, std::uint64_t>;

/// A phrase is a run of tokens that have one topic. As in MALLET, the token that ends a phrase
/// starts none, and a run that reaches the end of its document does not count.
std::vector<PhraseCounts> count_phrases(const Sample& sample) {
  const Corpus& corpus = sample.corpus();
  const std::vector<lda::Topic>& topics = sample.state.topics;
  const std::vector<std::uint8_t>& follows = sample.instances.follows;
  std::vector<PhraseCounts> phrases(sample.topics());
  std::string phrase;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::uint64_t start = corpus.offsets[d];
    for (std::uint64_t i = start + 1; i < corpus.offsets[d + 1]; ++i) {
      if (topics[i] == topics[start] && (follows.empty() || follows[i] != 0)) continue;
      if (i - start > 1) {
        phrase = corpus.vocabulary[corpus.words[start]];
        for (std::uint64_t j = start + 1; j < i; ++j)
          (phrase += ' ') += corpus.vocabulary[corpus.words[j]];
        ++phrases[topics[start]][phrase];
        ++i;
      }
      start = i;
    }
  }
  return phrases;
}

/// The best of `candidates` that are not part of a better one.
std::string titles_of(std::vector<Counted> candidates) {
  constexpr std::size_t kTitles = 10;
  std::ranges::stable_sort(candidates, std::greater(), &Counted::second);
  std::string titles;
  std::size_t count = 0;
  for (const auto& [title, weight] : candidates) {
    if (titles.find(title) != std::string::npos) continue;
    titles += title;
    if (++count == kTitles) break;
    titles += ", ";
  }
  return titles;
}

std::string counted_element(std::string_view name, const Counted& item, std::uint64_t total) {
  return fmt::format("\t<{0} weight=\"{1}\" count=\"{2}\">{3}</{0}>\n", name,
                     java_double(static_cast<double>(item.second) / static_cast<double>(total)),
                     item.second, xml_text(item.first));
}

}  // namespace

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char c : corpus::printable(text)) {
    switch (c) {
      case '&':
        escaped += "&amp;";
        break;
      case '<':
        escaped += "&lt;";
        break;
      case '>':
        escaped += "&gt;";
        break;
      case '"':
        escaped += "&quot;";
        break;
      default:
        escaped += c;
    }
  }
  // XML has no way to write these two.
  for (const std::string_view banned : {"\ufffe", "\uffff"}) {
    for (auto at = escaped.find(banned); at != std::string::npos; at = escaped.find(banned, at))
      escaped.replace(at, banned.size(), "\ufffd");
  }
  return escaped;
}

std::string topic_report(const Sample& sample, std::size_t words) {
  const auto totals = sample.state.word_topic.topic_totals(sample.topics());
  const auto best = top_words(sample, words);
  std::string xml = "<?xml version='1.0' ?>\n<topicModel>\n";
  for (std::size_t k = 0; k < sample.topics(); ++k) {
    xml += fmt::format("  <topic id='{}' alpha='{}' totalTokens='{}'>\n", k,
                       java_double(sample.priors.alpha[k]), totals[k]);
    std::size_t rank = 0;
    for (const auto [word, count] : best[k]) {
      xml += fmt::format("\t<word rank='{}' count='{}'>{}</word>\n", ++rank, java_double(count),
                         xml_text(sample.corpus().vocabulary[word]));
    }
    xml += "  </topic>\n";
  }
  return xml + "</topicModel>\n";
}

std::string topic_phrase_report(const Sample& sample, std::size_t words) {
  // A title is one of the first words, or of the first phrases that are common. Those rank higher.
  constexpr std::size_t kTitleCandidates = 20;
  constexpr std::uint64_t kCommonPhrase = 20;
  constexpr std::uint64_t kPhraseWeight = 100;
  const auto totals = sample.state.word_topic.topic_totals(sample.topics());
  const auto best = top_words(sample, words);
  const std::vector<PhraseCounts> all_phrases = count_phrases(sample);
  std::string xml = "<?xml version='1.0' ?>\n<topics>\n";
  for (std::size_t k = 0; k < sample.topics(); ++k) {
    std::string elements;
    std::vector<Counted> candidates;
    for (const auto [word, count] : best[k]) {
      const Counted item(sample.corpus().vocabulary[word], count);
      elements += counted_element("word", item, totals[k]);
      if (candidates.size() < kTitleCandidates) candidates.push_back(item);
    }
    std::vector<Counted> phrases(all_phrases[k].begin(), all_phrases[k].end());
    std::ranges::sort(phrases, [](const Counted& a, const Counted& b) {
      return a.second != b.second ? a.second > b.second : a.first < b.first;
    });
    std::uint64_t phrase_total = 0;
    for (const Counted& phrase : phrases) phrase_total += phrase.second;
    for (std::size_t rank = 0; rank < std::min(words, phrases.size()); ++rank) {
      const auto& [phrase, count] = phrases[rank];
      elements += counted_element("phrase", phrases[rank], phrase_total);
      if (rank < kTitleCandidates && count > kCommonPhrase)
        candidates.emplace_back(phrase, kPhraseWeight * count);
    }
    xml += fmt::format(
        "  <topic id=\"{}\" alpha=\"{}\" totalTokens=\"{}\" titles=\"{}\">\n{}  </topic>\n", k,
        java_double(sample.priors.alpha[k]), totals[k], xml_text(titles_of(std::move(candidates))),
        elements);
  }
  return xml + "</topics>\n";
}

}  // namespace ldatrain::mallet
