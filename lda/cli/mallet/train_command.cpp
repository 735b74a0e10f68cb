#include <algorithm>
#include <chrono>
#include <functional>
#include <utility>

#include "alias/random.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/mallet/commands.hpp"
#include "lda/cli/mallet/outputs.hpp"
#include "lda/cli/mallet/shared_flags.hpp"
#include "lda/io/model_file.hpp"
#include "lda/mallet/diagnostics_report.hpp"
#include "lda/mallet/files.hpp"
#include "lda/mallet/java_text.hpp"
#include "lda/mallet/start.hpp"
#include "lda/mallet/training.hpp"
#include "lda/mallet/xml_reports.hpp"

namespace ldatrain::mallet {
namespace {

/// Opens each output that the flags name, and writes them once there is a model.
class TrainingOutputs {
 public:
  TrainingOutputs(const Flags& flags, int threads) : files_(flags.list("input")) {
    using Sink = const lda::ByteSink&;
    const auto words = static_cast<std::size_t>(flags.whole("num-top-words", 0));
    const auto documents = static_cast<std::size_t>(flags.whole("num-top-docs", 0));
    const DocTopicsLayout layout = doc_topics_layout(flags);
    const auto add = [&](std::string_view flag, Writer writer) {
      if (lda::OutputFile* file = files_.open_if_named(flags, flag))
        writers_.emplace_back(file, std::move(writer));
    };
    const auto add_text = [&](std::string_view flag, std::string (*make)(const Sample&, size_t)) {
      add(flag, [=](Sink file, const Trained& model) { file.write(make(model.sample, words)); });
    };
    add_text("output-topic-keys", topic_keys);
    add_text("xml-topic-report", topic_report);
    add_text("xml-topic-phrase-report", topic_phrase_report);
    add_text("diagnostics-file", diagnostics_report);
    add("output-state",
        [=](Sink file, const Trained& model) { write_state(file, model.sample, threads); });
    add("topic-word-weights-file",
        [](Sink file, const Trained& model) { write_topic_word_weights(file, model.sample); });
    add("word-topic-counts-file",
        [](Sink file, const Trained& model) { write_word_topic_counts(file, model.sample); });
    add("output-topic-docs",
        [=](Sink file, const Trained& model) { write_topic_docs(file, model.sample, documents); });
    add(kDocTopicsFlag.name, [=](Sink file, const Trained& model) {
      const Sample& sample = model.sample;
      write_doc_topics(
          file, sample.corpus(), sample.priors, layout, threads,
          lda::counted_amounts(sample.corpus(), sample.state.topics, sample.topics(), threads));
    });
    add("output-model", [](Sink file, const Trained& model) {
      write_instances(file, model.sample.instances, model.sample.priors, model.sample.state.topics);
    });
    for (const char* flag : {"inferencer-filename", "evaluator-filename"}) {
      add(flag, [](Sink file, const Trained& model) {
        file.write(lda::encode_model(make_inferencer(model.sample, model.mean)));
      });
    }
  }

  void commit(const Trained& model) {
    for (const auto& [file, write] : writers_) write(*file, model);
    files_.commit();
  }

 private:
  using Writer = std::function<void(const lda::ByteSink&, const Trained&)>;

  Outputs files_;
  std::vector<std::pair<lda::OutputFile*, Writer>> writers_;
};

/// Their tokens get random topics.
void add_instances(const std::string& path, StoredInstances& model) {
  Instances more = read_instances(path).instances;
  make_sequences(more, corpus::display_name(path));
  append_documents(model.instances, more);
  const auto topics = static_cast<std::uint32_t>(model.priors.alpha.size());
  for (std::uint64_t i = model.topics.size(); i < model.instances.corpus.tokens(); ++i)
    model.topics.push_back(static_cast<lda::Topic>(alias::below(alias::Random(i).bits(0), topics)));
  logger().info("added {} documents to the model's", more.corpus.documents());
}

/// The instances, with the topics and priors of --input-model or --input-state if there are any.
StoredInstances load_start(const Flags& flags) {
  const bool has_model = flags.is_given("input-model");
  const std::string path = has_model ? flags.text("input-model") : flags.required("input");
  const std::string name = corpus::display_name(path);
  StoredInstances start = read_instances(path);
  if (has_model && start.topics.empty())
    flags.refuse("input-model", "a file that --output-model wrote; instances go to --input");
  if (!has_model) start = {std::move(start.instances)};
  make_sequences(start.instances, name);
  if (has_model && flags.is_given("input")) add_instances(flags.text("input"), start);
  const Corpus& corpus = start.instances.corpus;
  if (corpus.tokens() == 0)
    throw corpus::InputError(name + ": no document has a token; check how it was imported");
  lda::require_countable(corpus);
  if (flags.is_given("input-state")) adopt_state(flags.text("input-state"), start);
  return start;
}

TrainingRequest training_request(const Flags& flags, int threads) {
  constexpr std::int64_t kMostSweeps = 500'000'000;
  const auto topics = static_cast<std::size_t>(flags.whole("num-topics", 1, lda::kMaxTopics));
  const auto count = static_cast<double>(topics);
  const double alpha = flags.real("alpha", lda::kMinPrior * count, lda::kMaxPrior * count) / count;
  const std::int64_t sweeps =
      flags.is_on("no-inference") ? 0 : flags.whole("num-iterations", 0, kMostSweeps);
  // MALLET learns the priors at each multiple of the interval that comes after the burn-in.
  const std::int64_t interval = flags.whole("optimize-interval", 0);
  const std::int64_t burn_in = flags.whole("optimize-burn-in", 0);
  return {{std::vector(topics, std::clamp(alpha, lda::kMinPrior, lda::kMaxPrior)),
           flags.real("beta", lda::kMinPrior, lda::kMaxPrior)},
          static_cast<std::uint32_t>(sweeps),
          interval > 0 && sweeps / interval * interval > burn_in,
          flags.is_on("use-symmetric-alpha"),
          sweeps > 0 ? seed_of(flags) : 1,
          threads};
}

/// How often a file is written during training. 0: never.
std::int64_t interval_of(const Flags& flags, const std::string& file_flag) {
  const std::string flag = file_flag + "-interval";
  const std::int64_t interval = flags.whole(flag, 0);
  if (interval > 0 && !flags.is_given(file_flag)) flags.refuse(flag, "0 without --" + file_flag);
  return interval;
}

void show_topics(const Sample& sample, std::size_t words) {
  const std::string keys = topic_keys(sample, words);
  std::string shown;
  for (std::string_view rest = keys; !rest.empty();) {
    std::string_view line = corpus::take_until(rest, '\n');
    for (int field = 0; field < 2; ++field) (shown += corpus::take_until(line, '\t')) += '\t';
    (shown += corpus::printable(line)) += '\n';
  }
  logger().info("\n{}", shown);
}

Trained run_training(const Flags& flags, const TrainingRequest& request, StoredInstances& start) {
  constexpr std::int64_t kScoreEvery = 10;
  const std::int64_t show_every = flags.whole("show-topics-interval", 0);
  const std::int64_t state_every = interval_of(flags, "output-state");
  const std::int64_t model_every = interval_of(flags, "output-model");
  const TrainingLength length = length_for(start.instances.corpus, request, !start.topics.empty());
  const auto [em_steps, iterations] = length;
  logger().info("for the fit of MALLET's {} iterations, ldatrain runs {} of its own{}",
                request.sweeps, iterations,
                em_steps > 0 ? fmt::format(", after {} steps of EM", em_steps) : "");
  const auto after_sweep = [&](std::uint32_t sweep, Progress& training) {
    const auto is_due = [&](std::int64_t every) { return every > 0 && sweep % every == 0; };
    if (is_due(show_every) && !training.is_searching())
      show_topics(training.sample(), flags.whole("num-top-words", 0));
    if (is_due(state_every)) {
      lda::OutputFile file(fmt::format("{}.{}", flags.text("output-state"), sweep));
      write_state(file, training.sample(), request.threads);
      file.commit();
    }
    if (is_due(model_every)) {
      const Sample sample = training.sample();
      lda::OutputFile file(fmt::format("{}.{}", flags.text("output-model"), sweep));
      write_instances(file, sample.instances, sample.priors, sample.state.topics);
      file.commit();
    }
    if (is_due(kScoreEvery))
      logger().info("<{}> LL/token: {}", sweep, short_decimal(training.log_likelihood_per_token()));
  };
  return train(start.instances, request, length, std::exchange(start.topics, {}), after_sweep);
}

void train_topics(const Flags& flags) {
  const int cores = lda::resolve_threads(0);
  const int threads = flags.is_given("num-threads")
                          ? std::min(static_cast<int>(flags.whole("num-threads", 1)), cores)
                          : cores;
  TrainingRequest request = training_request(flags, threads);
  TrainingOutputs outputs(flags, threads);
  StoredInstances start = load_start(flags);
  if (const std::size_t topics = start.priors.alpha.size(); topics > 0) {
    if (flags.is_given("num-topics") && topics != request.priors.alpha.size())
      flags.refuse("num-topics", fmt::format("{}, as in the model or the state", topics));
    request.priors = start.priors;
  }
  const Corpus& corpus = start.instances.corpus;
  std::size_t longest = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    longest = std::max(longest, corpus.document(d).size());
  logger().info("Data loaded.\nmax tokens: {}\ntotal tokens: {}", longest, corpus.tokens());

  const auto began = std::chrono::steady_clock::now();
  const Trained model =
      request.sweeps > 0
          ? run_training(flags, request, start)
          : Trained{make_sample(start.instances, request.priors, start.topics, 1, threads)};
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
  logger().info("\nTotal time: {:.0f} seconds", seconds.count());
  outputs.commit(model);
}

}  // namespace

Command train_command() {
  using enum Takes;
  return {
      "train-topics",
      "Train a topic model",
      {{"input", kValue, "", "The file of instances; - is standard input"},
       {"input-model", kValue, "", "Go on from the file of --output-model; --input is added"},
       {"input-state", kValue, "", "Go on from a state of these instances, with its priors"},
       {"num-topics", kValue, "10", "The number of topics"},
       {"num-iterations", kValue, "1000", "Fit at least as well as this many of MALLET's sweeps"},
       {"no-inference", kSwitch, "false", "Only write the outputs, as --num-iterations 0 does"},
       {"num-threads", kValue, "", "The most threads to use; without it, all cores"},
       kSeedFlag,
       {"alpha", kValue, "5.0", "The sum of alpha over the topics"},
       {"beta", kValue, "0.01", "Beta, for each word"},
       {"optimize-interval", kValue, "0", "Above 0, learn alpha and beta"},
       {"optimize-burn-in", kValue, "200", "A run no longer than this learns no priors"},
       {"use-symmetric-alpha", kSwitch, "false", "Learn one alpha for all topics"},
       {"output-state", kValue, "", "Write every token's topic, compressed with gzip"},
       {"output-state-interval", kValue, "0", "Also write the state every so many iterations"},
       {"output-model", kValue, "", "Write the instances and the state, for --input-model"},
       {"output-model-interval", kValue, "0", "Also write the model every so many iterations"},
       {"inferencer-filename", kValue, "", "Write the model for infer-topics"},
       {"evaluator-filename", kValue, "", "Write the model for evaluate-topics"},
       {"output-topic-keys", kValue, "", "Write each topic's alpha and first words"},
       {"num-top-words", kValue, "20", "How many words of a topic the outputs have"},
       {"show-topics-interval", kValue, "50", "Log the topics every so many iterations"},
       {"topic-word-weights-file", kValue, "", "Write count + beta for every topic and word"},
       {"word-topic-counts-file", kValue, "", "Write each word's counts in its topics"},
       {"diagnostics-file", kValue, "", "Write scores of the topics, in XML"},
       {"xml-topic-report", kValue, "", "Write each topic's first words, in XML"},
       {"xml-topic-phrase-report", kValue, "", "Write its first words and phrases, in XML"},
       {"output-topic-docs", kValue, "", "Write each topic's first documents"},
       {"num-top-docs", kValue, "100", "How many documents of a topic that file has"},
       kDocTopicsFlag,
       kThresholdFlag,
       kMostTopicsFlag,
       {"num-icm-iterations", kNothing, "0", "the outputs are always a sample; leave it out"}},
      train_topics};
}

}  // namespace ldatrain::mallet
