#include "lda/model/study.hpp"

#include <algorithm>
#include <numeric>

namespace ldatrain::lda {

std::vector<std::size_t> source_numbers(const Study& study) {
  std::vector<std::size_t> numbers(study.documents.documents());
  if (study.corpus && !study.corpus->sources.ids.empty()) {
    const std::vector<std::uint64_t>& offsets = study.corpus->sources.offsets;
    for (std::size_t s = 0; s + 1 < offsets.size(); ++s)
      std::fill(numbers.data() + offsets[s], numbers.data() + offsets[s + 1], s);
  } else if (!study.corpus && study.settings && study.settings->split > 0) {
    // Without the corpus, the ids tell: each source starts with its passage number 1.
    for (std::size_t d = 1; d < numbers.size(); ++d)
      numbers[d] = numbers[d - 1] + (study.documents.ids[d].ends_with("#1") ? 1 : 0);
  } else {
    std::iota(numbers.begin(), numbers.end(), 0);
  }
  return numbers;
}

}  // namespace ldatrain::lda
