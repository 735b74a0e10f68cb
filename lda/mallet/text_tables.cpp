#include "lda/mallet/text_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>

#include "lda/io/blocks.hpp"
#include "lda/io/state_file.hpp"
#include "lda/mallet/java_text.hpp"

namespace ldatrain::mallet {
namespace {

/// A proportion and what has it. MALLET sorts these falling, so of two equals the later is first.
using Ranked = std::pair<double, std::size_t>;

void append_pairs(std::span<const double> proportions, const DocTopicsLayout& layout,
                  std::string& out) {
  std::vector<Ranked> ranked;
  for (std::size_t k = 0; k < proportions.size(); ++k) {
    if (proportions[k] >= layout.threshold) ranked.emplace_back(proportions[k], k);
  }
  std::ranges::sort(ranked, std::greater());
  if (layout.most_topics >= 0 && std::cmp_less(layout.most_topics, ranked.size()))
    ranked.resize(layout.most_topics);
  out += '\t';
  for (const auto& [proportion, topic] : ranked) {
    (out += std::to_string(topic)) += '\t';
    append_double(out, proportion);
    out += '\t';
  }
}

/// For each word, the topics that have just one of its tokens. MALLET lists them in this order,
/// which is that of the tokens.
std::vector<std::vector<lda::Topic>> single_tokens(const Sample& sample) {
  const lda::WordTopicCounts& counts = sample.state.word_topic;
  // Bit k mod 64 rules out most tokens without a search.
  std::vector<std::uint64_t> candidates(counts.words());
  for (std::size_t word = 0; word < counts.words(); ++word) {
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i)
      if (counts.counts[i] == 1) candidates[word] |= std::uint64_t{1} << (counts.topics[i] % 64);
  }
  std::vector<std::vector<lda::Topic>> singles(counts.words());
  for (std::size_t i = 0; i < sample.state.topics.size(); ++i) {
    const corpus::WordId word = sample.corpus().words[i];
    const lda::Topic topic = sample.state.topics[i];
    if (((candidates[word] >> (topic % 64)) & 1) == 0) continue;
    const lda::CountRow row = counts.row(word);
    if (row.counts[std::ranges::lower_bound(row.topics, topic) - row.topics.begin()] == 1)
      singles[word].push_back(topic);
  }
  return singles;
}

}  // namespace

void write_state(const lda::ByteSink& file, const Sample& sample, int threads) {
  std::string alpha;
  for (const double value : sample.priors.alpha) (alpha += java_double(value)) += ' ';
  lda::write_state(file, sample.corpus(), sample.state.topics,
                   {alpha, java_double(sample.priors.beta), sample.instances.sources}, threads);
}

std::string topic_keys(const Sample& sample, std::size_t words) {
  std::string text;
  std::size_t k = 0;
  for (const std::vector<lda::RankedWord>& best : top_words(sample, words)) {
    text += fmt::format("{}\t{}\t", k, short_decimal(sample.priors.alpha[k]));
    for (const lda::RankedWord ranked : best)
      (text += sample.corpus().vocabulary[ranked.word]) += ' ';
    text += '\n';
    ++k;
  }
  return text;
}

void write_topic_word_weights(const lda::ByteSink& file, const Sample& sample) {
  const lda::WordTopicCounts& counts = sample.state.word_topic;
  const std::string beta = java_double(sample.priors.beta);
  std::vector<std::uint64_t> next = counts.offsets;  // each word's first entry of a later topic
  std::string text;
  for (std::size_t k = 0; k < sample.topics(); ++k) {
    const std::string start = fmt::format("{}\t", k);
    text.clear();
    for (WordId word = 0; word < counts.words(); ++word) {
      ((text += start) += sample.corpus().vocabulary[word]) += '\t';
      if (next[word] < counts.offsets[word + 1] && counts.topics[next[word]] == k) {
        append_double(text, sample.priors.beta + counts.counts[next[word]++]);
      } else {
        text += beta;
      }
      text += '\n';
    }
    file.write(text);
  }
}

void write_word_topic_counts(const lda::ByteSink& file, const Sample& sample) {
  const lda::WordTopicCounts& counts = sample.state.word_topic;
  const std::vector<std::vector<lda::Topic>> singles = single_tokens(sample);
  const auto format = [&](lda::Range words, std::size_t, std::string& out) {
    std::vector<std::pair<std::uint32_t, lda::Topic>> row;
    for (std::size_t word = words.begin; word < words.end; ++word) {
      row.clear();
      for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i)
        if (counts.counts[i] > 1) row.emplace_back(counts.counts[i], counts.topics[i]);
      std::ranges::sort(row, std::greater());
      for (const lda::Topic topic : singles[word]) row.emplace_back(1, topic);
      out += fmt::format("{} {}", word, sample.corpus().vocabulary[word]);
      for (const auto& [count, topic] : row)
        fmt::format_to(std::back_inserter(out), " {}:{}", topic, count);
      out += '\n';
    }
  };
  lda::write_blocks(file, lda::split_by_work(counts.offsets, 1 << 16, 1), 1, format);
}

void write_topic_docs(const lda::ByteSink& file, const Sample& sample, std::size_t documents) {
  // MALLET adds this to every count, so that very short documents do not come first.
  constexpr double kSmoothing = 10;
  const Corpus& corpus = sample.corpus();
  std::vector<std::vector<Ranked>> best(sample.topics());  // heaps, with the worst on top
  std::vector<double> counts(sample.topics());
  for (std::size_t d = 0; d < corpus.documents() && documents > 0; ++d) {
    std::ranges::fill(counts, kSmoothing);
    for (const lda::Topic k : lda::of_document(corpus, sample.state.topics, d)) ++counts[k];
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    for (std::size_t k = 0; k < counts.size(); ++k) {
      const Ranked entry(counts[k] / total, d);
      if (best[k].size() == documents) {
        if (entry < best[k].front()) continue;
        std::ranges::pop_heap(best[k], std::greater());
        best[k].pop_back();
      }
      best[k].push_back(entry);
      std::ranges::push_heap(best[k], std::greater());
    }
  }
  file.write("#topic doc name proportion ...\n");
  for (std::size_t k = 0; k < best.size(); ++k) {
    std::ranges::sort_heap(best[k], std::greater());
    std::string text;
    for (const auto& [proportion, d] : best[k])
      text += fmt::format("{} {} {} {:.6f}\n", k, d, corpus.ids[d], proportion);
    file.write(text);
  }
}

void write_doc_topics(const lda::ByteSink& file, const Corpus& corpus, const lda::Priors& priors,
                      const DocTopicsLayout& layout, int threads, const lda::AmountsOf& amounts_of,
                      const std::function<void(lda::Range)>& prepare) {
  const bool has_pairs = layout.threshold > 0;
  if (has_pairs || layout.has_header) file.write("#doc name topic proportion ...\n");
  const double alpha_sum = std::accumulate(priors.alpha.begin(), priors.alpha.end(), 0.0);
  const auto format = [&](lda::Range documents, std::size_t thread, std::string& out) {
    std::vector<double> row;
    for (std::size_t d = documents.begin; d < documents.end; ++d) {
      row = priors.alpha;
      for (const auto [topic, tokens] : amounts_of(d, thread)) row[topic] += tokens;
      for (double& value : row) value /= static_cast<double>(corpus.document(d).size()) + alpha_sum;
      out += fmt::format("{}\t{}", d, corpus.ids[d]);
      if (has_pairs) {
        append_pairs(row, layout, out);
      } else {
        for (const double proportion : row) append_double(out += '\t', proportion);
      }
      out += '\n';
    }
  };
  lda::write_blocks(file, lda::split_by_work(corpus.offsets, 1 << 15, priors.alpha.size()), threads,
                    format, prepare);
}

}  // namespace ldatrain::mallet
