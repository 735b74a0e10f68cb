#include "lda/model/study.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/error.hpp"

namespace ldatrain::lda {

corpus::Sources sources_of(const Study& study) {
  if (study.corpus) return study.corpus->sources;
  corpus::Sources sources;
  if (!study.settings || study.settings->split == 0) return sources;
  // A passage's id is that of its source, and its number there.
  for (std::size_t d = 0; d < study.documents.documents(); ++d) {
    const std::string& id = study.documents.ids[d];
    if (d == 0 || id.ends_with("#1")) {
      sources.ids.push_back(id.substr(0, id.rfind('#')));
      sources.offsets.push_back(d);
    }
    ++sources.offsets.back();
  }
  return sources;
}

void require_documents(const Study& study, std::string_view purpose) {
  if (study.documents.documents() > 0) return;
  throw corpus::InputError(std::string(purpose) +
                           " need the documents, which could not be had; pass them as input");
}

std::vector<std::size_t> source_numbers(const Study& study) {
  std::vector<std::size_t> numbers(study.documents.documents());
  std::iota(numbers.begin(), numbers.end(), 0);
  const std::vector<std::uint64_t> offsets = sources_of(study).offsets;
  for (std::size_t s = 0; s + 1 < offsets.size(); ++s)
    std::fill(numbers.data() + offsets[s], numbers.data() + offsets[s + 1], s);
  return numbers;
}

}  // namespace ldatrain::lda
