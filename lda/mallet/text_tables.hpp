#pragma once

#include <cstdint>
#include <string>

#include "lda/io/output_file.hpp"
#include "lda/mallet/sample.hpp"
#include "lda/model/document_topics.hpp"

/// MALLET's outputs of plain text, each named after its flag.
namespace ldatrain::mallet {

void write_state(const lda::ByteSink& file, const Sample& sample, int threads);
std::string topic_keys(const Sample& sample, std::size_t words);
void write_topic_word_weights(const lda::ByteSink& file, const Sample& sample);
void write_word_topic_counts(const lda::ByteSink& file, const Sample& sample);
void write_topic_docs(const lda::ByteSink& file, const Sample& sample, std::size_t documents);

/// With a threshold, a row has pairs of a topic and its proportion, by falling proportion.
/// Without one, it has every proportion.
struct DocTopicsLayout {
  double threshold = 0;
  std::int64_t most_topics = -1;  ///< In a row of pairs. Negative: all.
  bool has_header = false;        ///< Rows of pairs always have one.
};

/// `prepare`, if there is one, is told each run of documents before their amounts are asked for.
void write_doc_topics(const lda::ByteSink& file, const Corpus& corpus, const lda::Priors& priors,
                      const DocTopicsLayout& layout, int threads, const lda::AmountsOf& amounts_of,
                      const std::function<void(lda::Range)>& prepare = {});

}  // namespace ldatrain::mallet
