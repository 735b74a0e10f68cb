#pragma once

#include <vector>

#include "corpus/load.hpp"
#include "lda/config/config.hpp"

namespace ldatrain::lda {

/// The anchors of `config.seeds`. A word that training lacks gets a warning. Throws InputError if
/// there are more groups than topics.
std::vector<Anchor> seed_anchors(const Config& config, const corpus::TrainingCorpus& loaded);

/// For Model::topic_names.
std::vector<std::string> seed_names(const Config& config);

}  // namespace ldatrain::lda
