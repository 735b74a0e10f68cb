#pragma once

#include <vector>

#include "lda/findings/result_table.hpp"
#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// A word that a seed word stands for, and where its tokens went.
struct KeywordUse {
  Topic topic;
  std::string keyword;  ///< As the user typed it.
  WordId word;
  double tokens;
  double tokens_in_topic;
};

/// By topic. There are none unless the study has seed words, and its topics as they were trained.
std::vector<KeywordUse> keyword_uses(const Study& study);

/// Throws InputError if there are none.
ResultTable keyword_table(const Study& study);

}  // namespace ldatrain::lda
