#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "lda/backends/device.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/program.hpp"
#include "lda/config/config.hpp"
#include "lda/io/model_file.hpp"
#include "lda/job/inference_job.hpp"
#include "lda/job/overwrite_guard.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::cli {
namespace {

using corpus::InputError;

constexpr std::array<std::string_view, 4> kTrainKeys = {"train.seed", "train.threads",
                                                        "train.device", "train.device_memory"};

struct Job {
  std::filesystem::path model;
  std::filesystem::path output = "-";
  std::filesystem::path sources;
  /// Only the keys of the corpus, kTrainKeys and the layout apply.
  lda::Config config;
  std::uint32_t iterations = lda::InferenceOptions().iterations;
  std::size_t labels = 0;
};

Job read_command_line(CLI::App& app, int argc, char** argv) {
  Job job;
  std::vector<std::string> inputs;
  std::vector<std::string> assignments;
  std::string seed = "1";
  std::string threads = "0";
  std::string device = "auto";
  bool sparse = false;
  bool quiet = false;
  app.add_option("-m,--model", job.model, "The output folder of ldatrain, or its model.lda")
      ->type_name("DIR")
      ->required();
  app.add_option("-i,--input", inputs, "Files or folders of documents; - is standard input")
      ->type_name("PATH")
      ->required();
  app.add_option("-o,--output", job.output,
                 "The table to write; - (the default) is standard output")
      ->type_name("FILE");
  app.add_option("--sources", job.sources,
                 "With corpus.split, also write the table of the whole documents")
      ->type_name("FILE");
  app.add_option("-s,--set", assignments, "How to read the input, as in --set corpus.format=csv")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_option("--seed", seed, "The seed of the sampler (default 1)")->type_name("N");
  app.add_option("--threads", threads, "0 (the default): the cores this process may use")
      ->type_name("N");
  app.add_option("--device", device, "auto (the default), cpu or cuda")->type_name("NAME");
  app.add_option("--iterations", job.iterations,
                 fmt::format("Sweeps over each document (default {})", job.iterations))
      ->type_name("N")
      ->check(CLI::Range(1U, lda::kMostInferenceIterations).description(""));
  app.add_option("--labels", job.labels,
                 "For a model with labels, list the N best of each document")
      ->type_name("N")
      ->check(CLI::Range(1U, lda::kMaxTopics).description(""));
  app.add_flag("--sparse", sparse, "List only the topics that each document uses");
  app.add_flag("-q,--quiet", quiet, "Log only warnings and errors");
  app.footer("Example:\n  echo 'a new sentence' | ldainfer --model out --input - --output -");
  app.parse(argc, argv);
  if (quiet) logger().set_level(spdlog::level::warn);

  lda::apply_flag(job.config, "--input", "corpus.path", inputs);
  lda::apply_flag(job.config, "--seed", "train.seed", {seed});
  lda::apply_flag(job.config, "--threads", "train.threads", {threads});
  lda::apply_flag(job.config, "--device", "train.device", {device});
  if (sparse) job.config.output.doc_topics = lda::ShareLayout::kSparse;
  for (const std::string& assignment : assignments) {
    lda::apply_assignment(job.config, assignment);
    const std::string_view key =
        corpus::trim(std::string_view(assignment).substr(0, assignment.find('=')));
    if (!key.starts_with("corpus.") && std::ranges::count(kTrainKeys, key) == 0) {
      throw InputError(
          fmt::format("--set: {} belongs to training; ldainfer takes the corpus.* keys, and {}",
                      key, fmt::join(kTrainKeys, ", ")));
    }
  }
  job.config.source.skipped_folder = lda::model_folder(job.model);
  return job;
}

void check_outputs(const Job& job) {
  const corpus::Source& source = job.config.source;
  for (const std::filesystem::path& output : {job.output, job.sources})
    lda::refuse_input_as_output(output, source, {job.model, job.model / lda::kModelFileName});
  if (job.sources.empty()) {
    if (source.split > 0)
      logger().info("the rows are passages; --sources FILE also writes the whole documents");
    return;
  }
  if (source.split == 0) {
    throw InputError("--sources is for passages; add --set corpus.split=N, or leave it out");
  }
  const auto full_name = [](const std::filesystem::path& path) {
    std::error_code absent;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path), absent);
  };
  if (full_name(job.sources) == full_name(job.output)) {
    throw InputError("--sources and --output are the same file; give one of them another name");
  }
}

void run(const Job& job) {
  const lda::Config& config = job.config;
  const int threads = lda::resolve_threads(config.train.threads);
  lda::require_device(config.train.device);
  check_outputs(job);
  const lda::Model model = lda::load_stored_model(job.model);
  lda::OutputFile output(job.output);
  std::optional<lda::OutputFile> sources;
  if (!job.sources.empty()) sources.emplace(job.sources);
  const lda::InferenceJob inference{config.source,
                                    {config.train.seed, job.iterations},
                                    config.train.device,
                                    config.output.doc_topics,
                                    threads,
                                    job.labels};
  lda::write_inferred_topics(model, inference, output, sources ? &*sources : nullptr);
  output.close();
  if (sources) sources->commit();
  output.commit();
}

}  // namespace
}  // namespace ldatrain::cli

int main(int argc, char** argv) {
  using namespace ldatrain::cli;
  return run_program("ldainfer", "Finds the topic shares of new documents under a trained model.",
                     [&](CLI::App& app) { run(read_command_line(app, argc, argv)); });
}
