#include <algorithm>

#include "corpus/load.hpp"
#include "lda/io/checkpoint_file.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/state_reader.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_model(std::string_view bytes) {
  const lda::Model model = lda::decode_model(with_checksum(bytes, bytes.size()), "model");
  check(lda::decode_model(lda::encode_model(model), "again") == model,
        "a model is written as read");
  lda::summarize_topics(model, 3);
  const std::vector<std::string> texts = {"the new york red fox"};
  corpus::Source source;
  source.texts = &texts;
  corpus::load_with_vocabulary(source, model.rules, model.vocabulary, 1);
}

Seeds model_seeds() {
  lda::Model model;
  model.rules.stopwords = {"the"};
  model.rules.stem = "en";
  model.rules.phrases = {"new york"};
  model.vocabulary = {"red", "new_york"};
  model.priors = {{0.25, 2}, 0.01};
  model.word_topic = {{0, 2, 3}, {0, 1, 1}, {7, 1, 5}};
  model.topic_names = {"a"};
  lda::Model averaged = model;
  averaged.mean = {{{0, 2, 3}, {0, 1, 1}, {13, 3, 10}}, 2};
  lda::Model updated = averaged;
  updated.stability = {0.5, std::nullopt};
  updated.common_words = {"said"};
  updated.earlier_tokens = {3, 0};
  return {lda::encode_model(model), lda::encode_model(averaged), lda::encode_model(updated)};
}

/// Only the head's checksum is mended: that of the tokens is checked last.
void run_checkpoint(std::string_view bytes) {
  constexpr std::size_t kHeadLengthAt = 12;
  std::string_view length = bytes.substr(std::min(kHeadLengthAt, bytes.size()));
  const MemoryFile file(with_checksum(bytes, corpus::unpack<std::uint64_t>(length)));
  lda::CheckpointReader reader(file.path());
  reader.read_tokens(corpus::Team::alone(), 0, reader.tokens());
}

corpus::Corpus small_corpus() { return {{"red", "fox"}, {"1", "2"}, {0, 2, 3}, {0, 1, 1}}; }

Seeds checkpoint_seeds() {
  const corpus::Corpus corpus = small_corpus();
  Seeds seeds;
  for (const std::uint32_t topics : {2, 257}) {
    lda::TrainOptions options;
    options.topics = topics;
    options.threads = 1;
    lda::Trainer trainer(corpus, options);
    const lda::IterationReport report = trainer.step();
    std::string& seed = seeds.emplace_back();
    const lda::ByteSink sink([&](std::string_view bytes) { seed += bytes; });
    lda::write_checkpoint(sink, {{"a"}, {"b"}, 0}, {report}, trainer);
  }
  return seeds;
}

void run_state(std::string_view bytes) {
  const MemoryFile file(bytes);
  const lda::StoredState state = lda::read_state(file.path());
  check_corpus(state.corpus);
  for (const lda::Token token : lda::match_state(state, small_corpus(), 1)) {
    check(token.fits(state.priors.alpha.size()), "each topic has an alpha");
  }
}

Seeds state_seeds() {
  return {
      "#doc source pos typeindex type topic\n#alpha : 0.1 0.2\n#beta : 0.01\n"
      "0 NA 0 0 red 1\n0 NA 1 1 fox 0\n1 a b.txt 0 1 fox 1\n4 NA 0 2 new york 0\n"};
}

const Registration kModel({"model", run_model, model_seeds});
const Registration kCheckpoint({"checkpoint", run_checkpoint, checkpoint_seeds});
const Registration kState({"state", run_state, state_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
