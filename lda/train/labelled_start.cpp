#include "lda/train/labelled_start.hpp"

#include "corpus/base/parallel.hpp"
#include "lda/base/threads.hpp"

namespace ldatrain::lda {

std::vector<Token> labelled_start(const Corpus& corpus, const TrainOptions& options) {
  const std::uint32_t labels = options.features->labels;
  const std::uint32_t free_topics = options.topics - labels;
  std::vector<Token> tokens(corpus.tokens());
  corpus::parallel_for(
      corpus.documents(), resolve_threads(options.threads), [&](std::size_t d, std::size_t) {
        const std::uint64_t number = corpus.first_document + d;
        const std::span<const Feature> own = options.features->of_team.of(number);
        const Random random = stream(options.seed, 0, Purpose::kStart).fork(number);
        for (std::uint32_t i = 0; i < corpus.document(d).size(); ++i) {
          const std::uint32_t lot = random.bits(i);
          std::uint32_t topic = alias::below(lot, options.topics);
          // A quarter of the tokens start in the free topics.
          if (!own.empty() && free_topics > 0 && lot % 4 == 0) {
            topic = labels + alias::below(lot, free_topics);
          } else if (!own.empty()) {
            topic = own[alias::below(lot, static_cast<std::uint32_t>(own.size()))].column;
          }
          tokens[corpus.offsets[d] + i] = settled_token(static_cast<Topic>(topic));
        }
      });
  return tokens;
}

}  // namespace ldatrain::lda
