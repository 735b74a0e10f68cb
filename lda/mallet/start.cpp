#include "lda/mallet/start.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/base/error.hpp"
#include "lda/io/state_reader.hpp"

namespace ldatrain::mallet {

void adopt_state(const std::filesystem::path& file, StoredInstances& start) {
  lda::StoredState state = lda::read_state(file);
  const Corpus& corpus = start.instances.corpus;
  const auto refuse = [&](const std::string& difference) {
    throw corpus::InputError(
        fmt::format("{}: {}; import the same text with the same flags and the same stop list",
                    state.name, difference));
  };
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const std::span<const WordId> ours = corpus.document(d);
    // A state does not list empty documents.
    const std::span<const WordId> theirs =
        d < state.corpus.documents() ? state.corpus.document(d) : std::span<const WordId>();
    const auto [own, other] = std::ranges::mismatch(ours, theirs, [&](WordId a, WordId b) {
      return corpus.vocabulary[a] == state.corpus.vocabulary[b];
    });
    if (own == ours.end() && other == theirs.end()) continue;
    refuse(fmt::format(
        "token {} of document {} is {} in the state, but {} in the instances", own - ours.begin(),
        d, other == theirs.end() ? "missing" : corpus::in_quotes(state.corpus.vocabulary[*other]),
        own == ours.end() ? "missing" : corpus::in_quotes(corpus.vocabulary[*own])));
  }
  if (state.corpus.tokens() > corpus.tokens()) refuse("it has more documents than the instances");
  start.priors = std::move(state.priors);
  start.topics = std::move(state.topics);
}

}  // namespace ldatrain::mallet
