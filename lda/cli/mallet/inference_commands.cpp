#include <algorithm>
#include <numeric>
#include <utility>

#include "corpus/base/parallel.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/mallet/commands.hpp"
#include "lda/cli/mallet/outputs.hpp"
#include "lda/cli/mallet/shared_flags.hpp"
#include "lda/infer/inference.hpp"
#include "lda/io/state_file.hpp"
#include "lda/mallet/files.hpp"
#include "lda/mallet/java_text.hpp"
#include "lda/mallet/left_to_right.hpp"

namespace ldatrain::mallet {
namespace {

/// The documents of --input, without the words that training did not see. Words are matched by
/// their spelling, so an import without --use-pipe-from is read rightly too.
Corpus new_documents(const Flags& flags, const lda::Model& model) {
  const std::string path = flags.required("input");
  Instances instances = read_instances(path).instances;
  make_sequences(instances, corpus::display_name(path));
  Corpus corpus = std::move(instances.corpus);
  const std::uint64_t tokens = corpus.tokens();
  std::vector<std::string> seen;
  for (WordId word = 0; word < model.vocabulary.size(); ++word) {
    if (!model.word_topic.row(word).topics.empty()) seen.push_back(model.vocabulary[word]);
  }
  if (const std::uint64_t unknown = corpus::adopt_vocabulary(corpus, std::move(seen)); unknown > 0)
    logger().info("{} of {} tokens are new to the model, and are ignored", unknown, tokens);
  corpus::adopt_vocabulary(corpus, model.vocabulary);
  lda::require_countable(corpus);
  return corpus;
}

/// A topic for each token, drawn in proportion to its document's share and its word's probability.
std::vector<lda::Topic> draw_topics(const lda::Model& model, const Corpus& corpus,
                                    const lda::DocumentTopics& documents, std::uint64_t seed) {
  const lda::WordTopicCounts& counts = model.summed_counts();
  const std::vector<std::uint64_t> totals = counts.topic_totals(model.topics());
  std::vector<double> shares(model.topics());
  std::vector<lda::Topic> topics;
  std::vector<double> running;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    documents.shares(d, model.priors, shares);
    for (const WordId word : corpus.document(d)) {
      const lda::CountRow row = counts.row(word);
      running.clear();
      for (std::size_t i = 0; i < row.topics.size(); ++i) {
        const lda::Topic k = row.topics[i];
        running.push_back((i == 0 ? 0 : running.back()) +
                          (shares[k] * row.counts[i] / static_cast<double>(totals[k])));
      }
      const double point =
          alias::unit_float(alias::Random(seed).fork(topics.size()).bits(0)) * running.back();
      topics.push_back(row.topics[std::upper_bound(running.begin(), running.end() - 1, point) -
                                  running.begin()]);
    }
  }
  return topics;
}

void infer_topics(const Flags& flags) {
  DocTopicsLayout layout = doc_topics_layout(flags);
  layout.has_header = true;
  const auto iterations = flags.whole("num-iterations", 1, lda::kMostInferenceIterations);
  Outputs outputs({flags.required("input"), flags.required("inferencer")});
  lda::OutputFile* const state = outputs.open_if_named(flags, "output-state");
  if (state == nullptr) flags.required(kDocTopicsFlag.name);
  lda::OutputFile* const file = outputs.open_if_named(flags, kDocTopicsFlag.name);
  const lda::Model model = read_inferencer(flags.text("inferencer"));
  const Corpus corpus = new_documents(flags, model);
  const int threads = lda::resolve_threads(0);
  const std::uint64_t seed = seed_of(flags);
  const auto inference =
      lda::infer_corpus(model, corpus, {seed, static_cast<std::uint32_t>(iterations)}, {}, threads);
  const lda::DocumentTopics documents = lda::collect_document_topics(
      corpus, threads,
      [&](std::size_t d, std::size_t thread) { return inference->amounts(d, thread); },
      [&](lda::Range run) { inference->prepare(run); });
  if (file != nullptr) {
    write_doc_topics(*file, corpus, model.priors, layout, threads,
                     [&](std::size_t d, std::size_t) { return documents.amounts(d); });
  }
  if (state != nullptr)
    lda::write_state(*state, corpus, draw_topics(model, corpus, documents, seed), model.priors,
                     threads);
  outputs.commit();
}

void evaluate_topics(const Flags& flags) {
  const auto particles = static_cast<std::uint32_t>(flags.whole("num-particles", 1, 1'000'000));
  Outputs outputs({flags.required("input"), flags.required("evaluator")});
  lda::OutputFile* const by_document = outputs.open_if_named(flags, "output-doc-probs");
  lda::OutputFile* const by_word =
      flags.is_on("show-words") ? &outputs.open("show-words", "-") : nullptr;
  lda::OutputFile& in_all = outputs.open("output-prob", flags.required("output-prob"));
  const lda::Model model = read_inferencer(flags.text("evaluator"));
  const Corpus corpus = new_documents(flags, model);

  const LeftToRight estimator(model,
                              {particles, flags.is_on("use-resampling"), seed_of(flags, -1)});
  std::vector<double> sums(corpus.documents());
  std::vector<std::string> words(corpus.documents());
  corpus::parallel_for(sums.size(), lda::resolve_threads(0), [&](std::size_t d, std::size_t) {
    const std::vector<double> scores = estimator.log_probabilities(corpus.document(d), d);
    sums[d] = std::accumulate(scores.begin(), scores.end(), 0.0);
    for (std::size_t i = 0; by_word != nullptr && i < scores.size(); ++i)
      words[d] += fmt::format("{}\t{:.6f}\n", corpus.vocabulary[corpus.document(d)[i]], scores[i]);
  });
  for (std::size_t d = 0; d < sums.size(); ++d) {
    if (by_word != nullptr) by_word->write(words[d]);
    if (by_document != nullptr) by_document->write(java_double(sums[d]) + '\n');
  }
  in_all.write(java_double(std::accumulate(sums.begin(), sums.end(), 0.0)) + '\n');
  outputs.commit();
}

}  // namespace

std::vector<Command> inference_commands() {
  using enum Takes;
  constexpr Flag kInput = {"input", kValue, "", "The file of new instances; - is standard input"};
  constexpr std::string_view kAveraged = "Has no effect: the last 3/4 of the sweeps are averaged";
  constexpr std::string_view kUnused = "Has no effect, as in MALLET";
  return {{"infer-topics",
           "Find the topic proportions of new documents",
           {kInput,
            {"inferencer", kValue, "", "The file of --inferencer-filename"},
            kDocTopicsFlag,
            {"output-state", kValue, "", "Write a topic for every token, compressed with gzip"},
            kThresholdFlag,
            kMostTopicsFlag,
            {"num-iterations", kValue, "100", "The fewest sweeps over a document"},
            {"sample-interval", kValue, "", kAveraged},
            {"burn-in", kValue, "", kAveraged},
            kSeedFlag},
           infer_topics},
          {"evaluate-topics",
           "Estimate the log probability of new documents",
           {kInput,
            {"evaluator", kValue, "", "The file of --evaluator-filename"},
            {"output-prob", kValue, "-", "Write the sum over the documents; - is standard output"},
            {"output-doc-probs", kValue, "", "Write each document's log probability"},
            {"show-words", kSwitch, "false", "Print each token's log probability"},
            {"num-particles", kValue, "10", "The particles of the left-to-right estimate"},
            {"use-resampling", kSwitch, "false", "Be more accurate, in quadratic time"},
            {"num-iterations", kValue, "", kUnused},
            {"sample-interval", kValue, "", kUnused},
            {"burn-in", kValue, "", kUnused},
            {kSeedFlag.name, kValue, "-1", "The seed of the sampler; -1 takes one from the clock"}},
           evaluate_topics}};
}

}  // namespace ldatrain::mallet
