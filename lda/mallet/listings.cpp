#include "lda/mallet/listings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>
#include <unordered_set>

#include "corpus/base/error.hpp"
#include "lda/mallet/java_text.hpp"

namespace ldatrain::mallet {
namespace {

std::string word_as(const Corpus& corpus, WordId word, char style) {
  if (style == 'n') return fmt::format(" {}", word);
  if (style == 'w') return fmt::format(" {}", corpus.vocabulary[word]);
  return style == 'c' ? fmt::format(" {}:{}", corpus.vocabulary[word], word) : "";
}

std::string vector_row(const Instances& instances, std::size_t d, std::string_view format) {
  const Corpus& corpus = instances.corpus;
  std::string row;
  const auto add = [&](WordId word, double value) {
    if (format[2] != 'e') (row += ' ') += word_as(corpus, word, format[2]);
    if (format[1] == 'b') value = value > 1e-6 ? 1 : 0;
    row += fmt::format(" {:.0f}", std::trunc(value));
  };
  WordId next = 0;
  const auto add_zeros = [&](std::size_t end) {
    for (; format[0] == 'a' && next < end; ++next) add(next, 0);
  };
  for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
    add_zeros(corpus.words[i]);
    add(corpus.words[i], instances.values[i]);
    next = corpus.words[i] + 1;
  }
  add_zeros(corpus.vocabulary.size());
  return row;
}

}  // namespace

void list_labels(const lda::ByteSink& out, const Instances& instances) {
  std::unordered_set<std::string_view> listed;
  std::string text;
  for (const std::string& label : instances.labels) {
    if (listed.insert(label).second) (text += label) += '\n';
  }
  out.write(text + '\n');
}

void list_words(const lda::ByteSink& out, const Instances& instances) {
  std::string text;
  for (const std::string& word : instances.corpus.vocabulary) (text += word) += '\n';
  out.write(text + '\n');
}

void list_word_counts(const lda::ByteSink& out, const Instances& instances) {
  const WordUsage usage = word_usage(instances);
  std::string text;
  for (std::size_t word = 0; word < usage.counts.size(); ++word) {
    text += fmt::format("{}\t{}\t{}\n", instances.corpus.vocabulary[word],
                        std::round(usage.counts[word] * 1e6) / 1e6, usage.documents[word]);
  }
  out.write(text);
}

void list_instances(const lda::ByteSink& out, const Instances& instances, bool has_headings) {
  const Corpus& corpus = instances.corpus;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::string text = has_headings ? fmt::format("name: {}\ntarget: {}\ninput: ", corpus.ids[d],
                                                  instances.labels[d])
                                    : fmt::format("{}\t{}\t", corpus.ids[d], instances.labels[d]);
    const auto end = std::back_inserter(text);
    for (std::uint64_t i = corpus.offsets[d]; i < corpus.offsets[d + 1]; ++i) {
      const WordId word = corpus.words[i];
      const std::string& spelling = corpus.vocabulary[word];
      if (!instances.is_vector()) {
        fmt::format_to(end, "{}: {} ({})\n", i - corpus.offsets[d], spelling, word);
      } else if (instances.pipe.is_binary) {
        fmt::format_to(end, "{}\n", spelling);
      } else {
        fmt::format_to(end, "{}({})={}\n", spelling, word, java_double(instances.values[i]));
      }
    }
    out.write(text += '\n');
  }
}

void list_matrix(const lda::ByteSink& out, const Instances& instances, std::string_view format) {
  const auto has = [&](std::size_t place, std::string_view letters) {
    return letters.find(format[place]) != std::string_view::npos;
  };
  if (format.size() != 3 || !has(0, "as") || !has(1, "bi") || !has(2, "nwce")) {
    throw corpus::InputError(
        fmt::format("--print-matrix is {}, but must be (a|s)(b|i)(n|w|c|e), such as sic",
                    corpus::in_quotes(format)));
  }
  const Corpus& corpus = instances.corpus;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::string row = fmt::format("{} {}", corpus.ids[d], instances.labels[d]);
    if (instances.is_vector()) {
      row += vector_row(instances, d, format);
    } else {
      for (const WordId word : corpus.document(d)) row += word_as(corpus, word, format[2]);
      row += '\n';
    }
    out.write(row += '\n');
  }
  out.write("\n");
}

}  // namespace ldatrain::mallet
