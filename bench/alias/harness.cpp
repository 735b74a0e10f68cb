#include "bench/alias/harness.hpp"

#include <chrono>
#include <fstream>

namespace ldatrain::alias::bench {
namespace {

bool failed = false;

/// All processor packages, by Linux's RAPL counters. Usually only root may read them.
std::optional<double> package_joules() {
  std::optional<double> joules;
  for (int package = 0;; ++package) {
    std::ifstream file("/sys/class/powercap/intel-rapl:" + std::to_string(package) + "/energy_uj");
    double micro = 0;
    if (!(file >> micro)) return joules;
    joules = joules.value_or(0) + (micro * 1e-6);
  }
}

}  // namespace

void Trial::on_cpu(std::size_t items, const std::function<void()>& work,
                   const std::function<bool()>& is_right) {
  const auto clocked = [&] {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  timed(items, clocked, is_right, package_joules);
}

void Trial::timed(std::size_t items, const std::function<double()>& work,
                  const std::function<bool()>& is_right, const EnergyMeter& energy) {
  work();
  if (!is_checked_ && !is_right()) {
    failed = true;
    state_.SkipWithError("the result is wrong");
    return;
  }
  is_checked_ = true;
  const std::optional<double> before = energy();
  while (state_.KeepRunning()) {
    const double seconds = work();
    state_.SetIterationTime(seconds);
  }
  const std::optional<double> after = energy();
  state_.SetItemsProcessed(state_.iterations() * static_cast<std::int64_t>(items));
  if (before && after && *after > *before) {  // a counter may wrap, or not have ticked
    state_.counters["joules_per_item"] =
        (*after - *before) / static_cast<double>(state_.items_processed());
  }
}

void add(const std::string& job_and_method, const std::string& device, Workload workload,
         const std::string& axes, const std::function<void(Trial&)>& body) {
  const std::string name = job_and_method + "/" + device + "/" + workload.name() + axes;
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns its benchmarks
  auto* added = benchmark::RegisterBenchmark(
      name.c_str(), [workload, body, is_checked = false](benchmark::State& state) mutable {
        Trial trial(state, workload, is_checked);
        body(trial);
      });
  (device == "cpu" ? added->UseRealTime() : added->UseManualTime())->Unit(benchmark::kMillisecond);
}

bool any_failed() { return failed; }

}  // namespace ldatrain::alias::bench
