#pragma once

#include <string>
#include <vector>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"
#include "lda/model/study.hpp"

/// The inputs that a Config names: stop lists, the corpus, and seed words.
namespace ldatrain::lda {

/// `config.rules` with its stop words read.
corpus::WordRules word_rules(const Config& config);

/// The corpus that `config.source` names, preprocessed as `config` says.
corpus::TrainingCorpus load_corpus(const Config& config);

/// `source`, set to look for the text and the ids where the model's training found them.
corpus::Source source_for(const Model& model, corpus::Source source);

/// The anchors and the topics' names that `config.seeds` gives; see lda/train/seeds.hpp.
std::vector<Anchor> seed_anchors(const Config& config, const corpus::TrainingCorpus& loaded);
std::vector<std::string> seed_names(const Config& config);

/// `config` must be resolved.
RunSettings settings_of(const Config& config);

}  // namespace ldatrain::lda
