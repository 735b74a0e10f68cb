// aliasbench: the alias kernels alone. docs/reference/alias-benchmarks.md has the names and the
// axes.
#include <omp.h>

#include <fstream>
#include <iostream>

#include "alias/cpu/simd.hpp"
#include "bench/alias/harness.hpp"

namespace ldatrain::alias::bench {
namespace {

bool has_gpu() {
  try {
    benchmark::AddCustomContext("gpu", find_gpu());
    return true;
  } catch (const std::runtime_error& reason) {
    std::cerr << "Skipped the cuda benchmarks: " << reason.what() << ".\n";
    benchmark::AddCustomContext("gpu", std::string("none; skipped: ") + reason.what());
    return false;
  }
}

std::string cpu_model() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "unknown";
}

int run() {
  const int threads = omp_get_max_threads();
  benchmark::AddCustomContext("cpu_model", cpu_model());
  benchmark::AddCustomContext("cpu_threads", std::to_string(threads));
  benchmark::AddCustomContext("cpu_simd", cpu::simd_level());
  const bool with_gpu = has_gpu();
  for (const Distribution distribution : {Distribution::kUniform, Distribution::kPowerLaw}) {
    for (std::size_t size = 1000; size <= 100'000'000; size *= 10) {
      add_peers({distribution, size});
      add_cpu({distribution, size}, threads);
      if (with_gpu) add_cuda({distribution, size});
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return any_failed() ? 1 : 0;
}

}  // namespace
}  // namespace ldatrain::alias::bench

int main(int argc, char** argv) {
  try {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    return ldatrain::alias::bench::run();
  } catch (const std::exception& error) {
    std::cerr << "aliasbench: " << error.what() << '\n';
    return 1;
  }
}
