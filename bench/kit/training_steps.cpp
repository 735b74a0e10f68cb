// The steps that run ldatrain.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "bench/kit/steps.hpp"
#include "bench/kit/training.hpp"
#include "corpus/base/strings.hpp"
#include "lda/base/threads.hpp"

namespace ldatrain::kit {
namespace {

constexpr std::uint32_t kUsualTopics = 100;

void train_generated(Check& check, const std::string& name, const GeneratedJob& job) {
  for (const std::uint32_t topics : job.topics)
    compare_devices(check, {name, check.generated(job.shape), topics, job.iterations});
}

}  // namespace

void describe_machine(Check& check) {
  utsname system{};
  uname(&system);
  const std::int64_t memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  check.report.paragraph(fmt::format(
      "{} {} on {}, with {} threads and {} GiB. Step 4 names the processor and the build.",
      system.sysname, system.release, system.machine, lda::resolve_threads(0), memory >> 30));
  if (const auto smi = check.tool("nvidia-smi")) {
    const Finished cards = check.run(
        {*smi, "--query-gpu=name,driver_version,memory.total,memory.used,clocks.max.sm,power.limit",
         "--format=csv"});
    check.report.paragraph(fmt::format("```\n{}\n```", corpus::trim(cards.output)));
  }
  train_generated(check, "An empty job", check.plan.empty);
}

void run_check_gpu(Check& check) {
  const Options& options = check.options;
  Command command = {check.program(check.plan.ldatrain), "--check-gpu"};
  if (!options.topics.empty())
    command.push_back(fmt::format("--topics={}", fmt::join(options.topics, ",")));
  if (options.iterations)
    command.push_back(fmt::format("--set=train.iterations={}", *options.iterations));
  const Finished jobs = check.run(command);
  check.report.paragraph(corpus::trim(jobs.output));
  if (jobs.status != 0) check.report.fail(describe_failure(jobs));
}

void train_given_corpora(Check& check) {
  const Options& options = check.options;
  if (options.corpora.empty()) check.report.note("no corpus was given");
  for (const std::filesystem::path& corpus : options.corpora) {
    for (const std::uint32_t topics :
         options.topics.empty() ? std::vector{kUsualTopics} : options.topics) {
      compare_devices(check, {corpus, corpus, topics, options.iterations});
    }
  }
}

void train_many_documents(Check& check) {
  train_generated(check, "Short documents", check.plan.many_documents);
}

/// Many clusters forbid the GPU's counters, so a profiler that does not work is only noted.
void profile_kernels(Check& check) {
  const auto ncu = check.tool("ncu");
  if (!ncu) return;
  const Plan& plan = check.plan;
  Command command = {*ncu,
                     "--clock-control",
                     "none",
                     "--kernel-id",
                     fmt::format(":::{}", plan.profiled_launch),
                     "--log-file",
                     check.report.profile()};
  for (const char* section :
       {"SpeedOfLight", "LaunchStats", "Occupancy", "MemoryWorkloadAnalysis", "WarpStateStats"}) {
    command.insert(command.end(), {"--section", section});
  }
  const Job job{"Short documents", check.generated(plan.many_documents.shape),
                plan.many_documents.topics.front(), plan.profiled_iterations};
  std::ranges::copy(training_command(check, job, "cuda"), std::back_inserter(command));
  std::filesystem::remove_all(check.scratch("cuda"));
  const Finished profiled = check.run(command);

  int kernels = 0;
  std::ifstream profile(check.report.profile());
  for (std::string line; std::getline(profile, line);)
    kernels += corpus::trim(line).starts_with("Duration") ? 1 : 0;
  if (profiled.status != 0 || kernels == 0) {
    check.report.note(fmt::format("ncu did not work (status {}); see `profile.txt` and `log.txt`",
                                  profiled.status));
    return;
  }
  check.report.paragraph(
      fmt::format("`profile.txt` has launch {} of {} kernels, on the short documents at K={}.",
                  plan.profiled_launch, kernels, job.topics));
}

void train_many_tokens(Check& check) {
  train_generated(check, "The large corpus", check.plan.many_tokens);
}

}  // namespace ldatrain::kit
