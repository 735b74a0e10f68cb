#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <optional>
#include <string>

#include "bench/alias/workloads.hpp"

namespace ldatrain::alias::bench {

/// Joules used so far, or nothing where that cannot be read.
using EnergyMeter = std::function<std::optional<double>()>;

/// One benchmark while it runs.
class Trial {
 public:
  Trial(benchmark::State& state, Workload workload, bool& is_checked)
      : state_(state), data_(Data::of(workload)), is_checked_(is_checked) {}

  Data& data() const { return data_; }

  /// Runs `work` once and asks `is_right`, and only then times it, by the clock.
  void on_cpu(std::size_t items, const std::function<void()>& work,
              const std::function<bool()>& is_right);

  /// The same for work that returns its own seconds.
  void timed(std::size_t items, const std::function<double()>& work,
             const std::function<bool()>& is_right, const EnergyMeter& energy);

  /// For a benchmark that this machine cannot run. It is not a failure.
  void skip(const std::string& why) { state_.SkipWithError(("skipped: " + why).c_str()); }

 private:
  benchmark::State& state_;
  Data& data_;
  bool& is_checked_;
};

/// Registers `job/method/device/distribution/size`, and then `axes`.
void add(const std::string& job_and_method, const std::string& device, Workload workload,
         const std::string& axes, const std::function<void(Trial&)>& body);

/// Whether any result was wrong.
bool any_failed();

void add_cpu(Workload workload, int threads);
void add_peers(Workload workload);

/// The GPU's name. Throws std::runtime_error, with the reason, if there is none to use.
std::string find_gpu();
void add_cuda(Workload workload);

}  // namespace ldatrain::alias::bench
