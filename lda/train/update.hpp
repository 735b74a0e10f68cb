#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "corpus/load.hpp"
#include "lda/model/study.hpp"
#include "lda/train/trainer.hpp"

/// Going on from a model with new documents. The old documents are gone, so their counts stay as
/// they are, as anchors, while the new tokens are sampled. docs/guides/editing.md has more.
namespace ldatrain::lda {

/// Renumbers `loaded`, which has not been pruned, to the model's words and then the new ones that
/// `pruning` keeps. Counts are never pruned. Throws InputError if it has none of the model's words.
/// A word's documents in earlier updates count too; `waiting` has them, and is brought up to date.
void extend_vocabulary(const Model& model, const corpus::Pruning& pruning,
                       corpus::TrainingCorpus& loaded, std::vector<WaitingWord>* waiting = nullptr);

class Update {
 public:
  /// `corpus` has an extended vocabulary. `fade` is the proportion of the old counts to forget.
  Update(Model model, const Corpus& corpus, double fade, std::uint64_t seed);

  const Model& model() const { return model_; }
  /// What to train on: the documents, and then one with each old word that they lack, since the
  /// samplers take anchors only for words that occur.
  const Corpus& corpus() const { return corpus_; }
  /// A part of the old counts, which is smaller the more new tokens there are.
  std::vector<Anchor> anchors() const;
  /// Each token has a topic of its word in the old model.
  Start start(Sampler sampler) const;

  /// Adds the old counts, documents and names to a model that was trained on corpus().
  void complete(Model& trained) const;

 private:
  /// Divides `total` among the topics of `word` as the old model does, in whole numbers.
  template <class Add>
  void divide(WordId word, std::uint64_t total, const Add& add) const;
  WordTopicCounts with_old_counts(const WordTopicCounts& counts, std::uint32_t samples) const;

  Model model_;
  Corpus corpus_;
  std::uint64_t seed_;
  std::vector<std::uint64_t> new_tokens_;  ///< [words]
  std::vector<std::uint64_t> old_tokens_;  ///< [words], after fading
};

}  // namespace ldatrain::lda
