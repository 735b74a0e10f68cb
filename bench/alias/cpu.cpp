#include "alias/cpu/build.hpp"
#include "alias/cpu/large_array.hpp"
#include "alias/cpu/sample.hpp"
#include "bench/alias/harness.hpp"

namespace ldatrain::alias::bench {
namespace {

void add_builds(const std::string& name, Method method, Workload workload, int threads) {
  const std::size_t size = workload.size;
  add("build/" + name, "cpu", workload, "", [=](Trial& trial) {
    cpu::Builder builder(method, threads);
    std::vector<Row> rows(size);
    trial.on_cpu(
        size, [&] { builder.build<double>(trial.data().weights(), rows); },
        [&] { return trial.data().is_exact(rows); });
  });
  if (method == Method::kVose) return;
  // As the peers must, this allocates the table and the scratch each time.
  add("build/" + name, "cpu", workload, "/memory:fresh", [=](Trial& trial) {
    std::optional<cpu::LargeArray<Row>> rows;
    const auto build = [&] {
      cpu::Builder(method, threads)
          .build(trial.data().weights(), {rows.emplace(size).data(), size});
    };
    trial.on_cpu(size, build, [&] { return rows && trial.data().is_exact({rows->data(), size}); });
  });
  if (size > kLargestBatch) return;
  add("build/batch_" + name, "cpu", workload, "", [=](Trial& trial) {
    const Data& data = trial.data();
    std::vector<Row> rows(size);
    trial.on_cpu(
        size,
        [&] { cpu::build_batch(data.weights(), data.table_offsets(), rows, method, threads); },
        [&] { return data.is_exact_batch(rows); });
  });
}

void add_samplers(Workload workload, std::size_t count, int threads) {
  const std::string axes = count == kDraws ? "" : "/draws:" + std::to_string(count);
  for (const bool sectioned : {false, true}) {
    add(sectioned ? "sample/sectioned" : "sample/baseline", "cpu", workload, axes,
        [=](Trial& trial) {
          const std::vector<Row>& table = trial.data().table();
          std::vector<std::uint32_t> draws(count);
          std::uint64_t seed = 0;
          const auto draw = [&] {
            if (sectioned) {
              cpu::sample_sectioned(table, Random(++seed), draws, threads);
            } else {
              cpu::sample(table, Random(++seed), draws, threads);
            }
          };
          trial.on_cpu(count, draw, [&] { return trial.data().fits(draws); });
        });
  }
}

}  // namespace

void add_cpu(Workload workload, int threads) {
  add_builds("vose", Method::kVose, workload, threads);
  add_builds("psa", Method::kPsa, workload, threads);
  add_builds("psa_plus", Method::kPsaPlus, workload, threads);
  for (const std::size_t count : {kDraws, kDraws / 100, kDraws / 10, kDraws * 10}) {
    add_samplers(workload, count, threads);
  }
  if (workload.size > kLargestBatch) return;
  add("sample/batch_sectioned", "cpu", workload, "", [=](Trial& trial) {
    Data& data = trial.data();
    const std::vector<Row>& rows = data.batch();
    std::vector<std::uint32_t> draws(data.draw_offsets().back());
    const auto draw = [&] {
      cpu::sample_batch(rows, data.table_offsets(), data.draw_offsets(), Random(1), draws, threads);
    };
    trial.on_cpu(draws.size(), draw, [&] { return data.fits_batch(draws); });
  });
}

}  // namespace ldatrain::alias::bench
