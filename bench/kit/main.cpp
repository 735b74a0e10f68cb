// The kit's `check`. See "The kit" in docs/guides/gpu-setup.md.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "bench/kit/steps.hpp"
#include "bench/kit/training.hpp"
#include "lda/cli/program.hpp"

namespace ldatrain::kit {
namespace {

Options read_options(CLI::App& app, int argc, char** argv) {
  Options options;
  app.add_option("REPORT_DIR", options.report, "The folder for the report")->required();
  app.add_option("CORPUS", options.corpora, "Files or folders to train on, each by itself")
      ->check(CLI::ExistingPath);
  app.add_option("--topics", options.topics, "The values of K in steps 4 and 5")
      ->delimiter(',')
      ->check(CLI::PositiveNumber);
  app.add_option("--iterations", options.iterations, "The length of the runs in steps 4 and 5")
      ->check(CLI::PositiveNumber);
  app.add_option("--alias", options.alias_filter, "A regular expression for step 7's benchmarks");
  app.add_option("--steps", options.steps, "Take only these steps, as in 1,2,9")
      ->delimiter(',')
      ->check(CLI::Range(1, static_cast<int>(kSteps.size())));
  app.add_option("--time-scale", options.time_scale, "Multiply the time limits by this")
      ->check(CLI::Range(0.001, 1000.0));
  app.add_flag("--rehearse", options.is_rehearsal,
               "Take tiny steps in the PTX interpreter, which only a checkout has");
  app.parse(argc, argv);
  return options;
}

/// False if there is no point in going on.
bool take_step(Check& check, const Step& step) {
  const Clock::time_point start = Clock::now();
  try {
    step.run(check);
  } catch (const NoUsableGpu& error) {
    check.report.fail(fmt::format("no GPU can be used: {}", error.what()));
    return false;
  } catch (const cli::Interrupted&) {
    throw;
  } catch (const std::exception& error) {
    check.report.fail(error.what());
  }
  check.report.paragraph(
      fmt::format("This step took {:.1f} s, of at most {:.1f}.", seconds_since(start),
                  std::max(0.0, std::chrono::duration<double>(check.deadline - start).count())));
  return true;
}

void take_steps(Check& check) {
  const Options& options = check.options;
  if (options.is_rehearsal)
    check.report.paragraph(
        "This is a rehearsal in the PTX interpreter: **no time means anything**.");
  if (!options.steps.empty())
    check.report.paragraph(
        fmt::format("Only steps {} were asked for.", fmt::join(options.steps, ", ")));
  const Clock::time_point start = check.deadline = Clock::now();
  int number = 0;
  for (const Step& step : kSteps) {
    ++number;
    check.deadline += std::chrono::duration_cast<Clock::duration>(
        std::chrono::duration<double>(step.seconds * options.time_scale));
    if (!options.steps.empty() && std::ranges::count(options.steps, number) == 0) continue;
    check.report.begin_step(number, step.title);
    if (!take_step(check, step)) break;
  }
  check.report.conclude(seconds_since(start));
}

void run_check(CLI::App& app, int argc, char** argv) {
  Check check(read_options(app, argc, argv), std::filesystem::absolute(argv[0]).parent_path());
  // A signal must leave time to end the running program, and to remove the generated corpora.
  cli::defer_signals();
  take_steps(check);
  fmt::print("{}\n", check.report.page().string());
  if (check.report.has_failed()) throw std::runtime_error("the GPU did not pass the check");
}

}  // namespace
}  // namespace ldatrain::kit

int main(int argc, char** argv) {
  return ldatrain::cli::run_program(
      "check", "Tests and times this machine's GPU, and writes a report.",
      [&](CLI::App& app) { ldatrain::kit::run_check(app, argc, argv); });
}
