#include "lda/cli/gpu_report.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <chrono>
#include <fstream>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "alias/cpu/simd.hpp"
#include "alias/cuda/probes.hpp"
#include "corpus/base/log.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/gpus.hpp"
#include "lda/backends/cuda/primitives/team_width.hpp"
#include "lda/backends/self_check.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/printing.hpp"
#include "lda/config/inputs.hpp"
#include "lda/infer/inference.hpp"
#include "lda/train/trainer.hpp"

namespace ldatrain::cli {
namespace {

/// In the interpreter, the jobs are tiny and have no times.
bool is_rehearsal() { return alias::cuda::probes::place_array != nullptr; }

std::string processor_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unnamed";
}

void print_machine(int threads) {
  utsname system{};
  uname(&system);
  std::string text =
      fmt::format("### ldatrain {} on a GPU\n\n- System: {} {}, {}\n- CPU: {}, {} threads, {}\n",
                  LDATRAIN_VERSION, system.sysname, system.release, system.machine,
                  processor_name(), threads, alias::cpu::simd_level());
  for (const std::string& fact : lda::cuda::describe_gpus()) text += "- " + fact + "\n";
  print(text);
}

/// All that a job computes.
struct JobBytes {
  lda::Model model = {};
  std::vector<lda::Topic> token_topics = {};
  std::vector<std::vector<lda::TopicAmount>> document_topics = {};

  bool operator==(const JobBytes&) const = default;
};

struct TimedJob {
  JobBytes bytes;
  double seconds;
};

TimedJob timed(const std::function<JobBytes()>& job) {
  const auto start = std::chrono::steady_clock::now();
  return {job(), std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
}

class GpuComparison {
 public:
  GpuComparison(const lda::Corpus& corpus, lda::TrainOptions given)
      : corpus_(corpus), given_(std::move(given)) {
    given_.device.kind = lda::Device::kCuda;
    given_.log_every = 0;
  }

  int failures() const { return failures_; }

  /// The default sampler, and inference with its model.
  void compare_default(std::uint32_t topics) {
    lda::TrainOptions options = given_;
    options.topics = topics;
    const TimedJob trained = train_on_cpu(options);
    add_row(fmt::format("K={}, the default sampler", topics), trained,
            [&] { return train(options); });
    const lda::Model& model = trained.bytes.model;
    const TimedJob inferred = timed([&] { return infer(model, {lda::Device::kCpu}); });
    // A job takes the kernels of one width, which its size chooses.
    using lda::cuda::TeamWidth;
    for (const auto& team : {std::pair{TeamWidth::kWide, 32}, {TeamWidth::kNarrow, 8}}) {
      add_row(fmt::format("K={}, inference, {} lanes a document", topics, team.second), inferred,
              [&] {
                const lda::cuda::ForcedTeamWidth forced(team.first);
                return infer(model, given_.device);
              });
    }
  }

  /// The alias sampler, in each way that a GPU can run it.
  void compare_variants(std::uint32_t topics, std::uint32_t iterations) {
    lda::TrainOptions plain = given_;
    plain.topics = topics;
    plain.sampler = lda::Sampler::kAlias;
    plain.iterations = iterations;
    const TimedJob expected = train_on_cpu(plain);
    const auto add_variant = [&](std::string_view name, const auto& change) {
      add_row(fmt::format("K={}, alias, {} iterations, {}", topics, iterations, name), expected,
              [&] {
                lda::TrainOptions options = plain;
                change(options);
                return train(options);
              });
    };
    using alias::Sampler;
    for (const auto& variant : {std::pair{Sampler::kLimited, "limited"},
                                {Sampler::kSectioned, "sectioned"},
                                {Sampler::kShared, "shared"},
                                {Sampler::kBaseline, "baseline"}}) {
      add_variant(variant.second,
                  [&](lda::TrainOptions& options) { options.alias_sampler = variant.first; });
    }
    add_variant("least memory", [&](lda::TrainOptions& options) { shrink_memory(options); });
    if (!given_.device.gpus.empty() || lda::cuda::gpu_count() < 2) return;
    add_variant("2 GPUs", [](lda::TrainOptions& options) { options.device.gpus = {0, 1}; });
  }

 private:
  JobBytes train(const lda::TrainOptions& options) const {
    lda::Trainer trainer(corpus_, options);
    while (!trainer.is_done()) trainer.step();
    auto [priors, state] = trainer.result();
    JobBytes bytes{{{}, corpus_.vocabulary, std::move(priors), std::move(state.word_topic)},
                   std::move(state.topics)};
    if (trainer.average() != nullptr) bytes.model.mean = trainer.average()->words();
    return bytes;
  }

  TimedJob train_on_cpu(lda::TrainOptions options) const {
    options.device = {lda::Device::kCpu};
    return timed([&] { return train(options); });
  }

  JobBytes infer(const lda::Model& model, const lda::DeviceOptions& device) const {
    const int threads = lda::resolve_threads(given_.threads);
    const auto inference = lda::infer_corpus(
        model, corpus_, {.iterations = is_rehearsal() ? 2U : 10U}, device, threads);
    const lda::DocumentTopics found = lda::collect_document_topics(
        corpus_, threads,
        [&](std::size_t d, std::size_t thread) { return inference->amounts(d, thread); },
        [&](lda::Range documents) { inference->prepare(documents); });
    JobBytes bytes;
    for (std::size_t d = 0; d < found.documents(); ++d)
      bytes.document_topics.push_back(found.amounts(d));
    return bytes;
  }

  /// Allows little more memory than the job needs, so that its tokens are streamed.
  void shrink_memory(lda::TrainOptions& options) const {
    const std::uint64_t most = options.device.memory.value_or(std::uint64_t{1} << 40);
    for (std::uint64_t bytes = 1000 + (4 * corpus_.tokens()); bytes < most; bytes += bytes / 8) {
      options.device.memory = bytes;
      try {
        lda::cuda::make_backend(corpus_, options);
        return;
      } catch (const lda::cuda::TooLarge&) {
        continue;
      }
    }
    options.device.memory = most;
  }

  void add_row(const std::string& name, const TimedJob& on_cpu,
               const std::function<JobBytes()>& on_gpu) {
    std::string times = " | | |";
    std::string verdict;
    try {
      const TimedJob found = timed(on_gpu);
      verdict = found.bytes == on_cpu.bytes ? "yes" : "**no**";
      if (!is_rehearsal()) {
        times = fmt::format(" {:.2f} | {:.2f} | {:.1f} |", on_cpu.seconds, found.seconds,
                            on_cpu.seconds / found.seconds);
      }
    } catch (const std::runtime_error& error) {
      verdict = fmt::format("**no**: {}", error.what());
    }
    failures_ += verdict == "yes" ? 0 : 1;
    print(fmt::format("| {} |{} {} |\n", name, times, verdict));
  }

  const lda::Corpus& corpus_;
  lda::TrainOptions given_;
  int failures_ = 0;
};

lda::Corpus corpus_to_check(const lda::Config& config) {
  if (!config.source.paths.empty()) return lda::load_corpus(config).corpus;
  return is_rehearsal() ? lda::synthetic_corpus(1500, 200, 300)
                        : lda::synthetic_corpus(2'000'000, 20'000, 5000);
}

}  // namespace

void report_on_gpu(const lda::Config& config) {
  logger().set_level(spdlog::level::warn);
  lda::TrainOptions options = config.train;
  print_machine(lda::resolve_threads(options.threads));
  if (const auto obstacle = lda::cuda::find_obstacle(options.device)) {
    print(fmt::format("\n**No GPU can be used**: {}.\n", obstacle->what()));
    throw std::runtime_error("no GPU can be used: " + obstacle->reason());
  }
  const lda::Corpus corpus = corpus_to_check(config);
  print(fmt::format(
      "- Corpus: {}, {} documents, {} words, {} tokens\n\n{}\n\n"
      "| job | CPU seconds | GPU seconds | speed-up | the CPU's bytes |\n|---|--:|--:|--:|---|\n",
      config.source.paths.empty() ? "synthetic" : "the user's", corpus.documents(),
      corpus.vocabulary.size(), corpus.tokens(),
      is_rehearsal() ? "This is a rehearsal in the PTX interpreter, so it has no times."
                     : "Each job ran once. The first GPU time includes starting CUDA."));

  std::vector<std::uint32_t> topics = config.compared_topics;
  if (topics.empty() && config.topics_given) topics = {options.topics};
  if (topics.empty()) topics = {is_rehearsal() ? 5U : 100U, is_rehearsal() ? 300U : 1000U};
  if (is_rehearsal() && options.iterations == lda::kAutoIterations) options.iterations = 5;
  options.sampler = lda::Sampler::kAuto;
  GpuComparison comparison(corpus, options);
  comparison.compare_default(topics.front());
  for (const std::uint32_t count : topics) {
    comparison.compare_variants(
        count, options.iterations == lda::kAutoIterations ? 50 : options.iterations);
  }
  if (comparison.failures() == 0) {
    print("\nAll checks passed.\n");
    return;
  }
  print(fmt::format("\n**Failed checks: {}.**\n", comparison.failures()));
  throw std::runtime_error(
      "the GPU failed a check; set the device to cpu, and please send us the report");
}

}  // namespace ldatrain::cli
