#include <dlfcn.h>

#include "alias/cpu/build.hpp"
#include "alias/cpu/sample.hpp"
#include "alias/cuda/build.hpp"
#include "alias/cuda/sample.hpp"
#include "bench/alias/harness.hpp"

namespace ldatrain::alias::bench {
namespace {

using namespace cuda;  // NOLINT(google-build-using-namespace)
using Draws = std::vector<std::uint32_t>;

/// The board's energy counter. NVML comes with the driver, so it is loaded by name.
EnergyMeter board_meter() {
  void* library = dlopen("libnvidia-ml.so.1", RTLD_NOW);
  const auto find = [&]<class Function>(const char* name, Function*& function) {
    function = library == nullptr ? nullptr : reinterpret_cast<Function*>(dlsym(library, name));
    return function != nullptr;
  };
  int (*start)() = nullptr;
  int (*handle_of)(const char*, void**) = nullptr;
  int (*millijoules)(void*, unsigned long long*) = nullptr;
  std::array<char, 32> bus{};
  void* board = nullptr;
  const bool works = find("nvmlInit_v2", start) &&
                     find("nvmlDeviceGetHandleByPciBusId_v2", handle_of) &&
                     find("nvmlDeviceGetTotalEnergyConsumption", millijoules) && start() == 0 &&
                     cudaDeviceGetPCIBusId(bus.data(), bus.size(), 0) == cudaSuccess &&
                     handle_of(bus.data(), &board) == 0;
  return [=]() -> std::optional<double> {
    unsigned long long used = 0;
    if (!works || millijoules(board, &used) != 0) return {};
    return static_cast<double>(used) * 1e-3;
  };
}

/// Times what `work` queues on the default stream, between two events.
void on_gpu(Trial& trial, std::size_t items, const std::function<void()>& work,
            const std::function<bool()>& is_right) {
  static const EnergyMeter kMeter = board_meter();
  const Event start = make_event(true);
  const Event end = make_event(true);
  const auto clocked = [&] {
    check(cudaEventRecord(start.get(), nullptr), "timing");
    work();
    check(cudaEventRecord(end.get(), nullptr), "timing");
    check(cudaEventSynchronize(end.get()), "running the kernels");
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, start.get(), end.get()), "timing");
    return static_cast<double>(milliseconds) * 1e-3;
  };
  trial.timed(items, clocked, is_right, kMeter);
}

/// An array on the device and its pinned twin, with copies that count only with transfers.
template <class T>
class Mirrored {
 public:
  Mirrored(std::size_t size, bool transfers) : device_(size), host_(transfers ? size : 0) {}
  Mirrored(std::span<const T> values, bool transfers) : Mirrored(values.size(), transfers) {
    std::copy_n(values.begin(), host_.size(), host_.data());
    copy(values.data(), values.size(), device_.data(), nullptr);
  }

  std::span<T> span() const { return device_.span(); }
  void send() const { copy(host_.data(), host_.size(), device_.data(), nullptr); }
  void receive() const { copy(device_.data(), host_.size(), host_.data(), nullptr); }
  bool equals(const std::vector<T>& values) const { return download(span(), nullptr) == values; }

 private:
  DeviceArray<T> device_;
  PinnedArray<T> host_;
};

/// Adds a benchmark without and with transfers. It is skipped if `bytes` do not fit the device.
void add_both(const std::string& name, Workload workload, const std::string& axes,
              std::size_t bytes, const std::function<void(Trial&, bool)>& body) {
  for (const bool transfers : {false, true}) {
    add(name, "cuda", workload, axes + (transfers ? "/transfers:yes" : "/transfers:no"),
        [=](Trial& trial) {
          std::size_t free = 0;
          std::size_t total = 0;
          check(cudaMemGetInfo(&free, &total), "asking for free memory");
          if (bytes > free / 10 * 9) {
            trial.skip("too little device memory");
          } else {
            body(trial, transfers);
          }
        });
  }
}

void add_build(const std::string& name, const std::string& axes, BuildOptions options,
               Workload workload) {
  const std::size_t size = workload.size;
  const std::size_t bytes = build_scratch_bytes(size, options);
  add_both("build/" + name, workload, axes, bytes + (16 * size), [=](Trial& trial, bool transfers) {
    const Mirrored<double> weights(trial.data().weights(), transfers);
    const Mirrored<Row> rows(size, transfers);
    const DeviceArray<std::byte> scratch(bytes);
    const auto work = [&] {
      weights.send();
      build<double>(weights.span(), rows.span(), scratch.span(), nullptr, options);
      rows.receive();
    };
    on_gpu(trial, size, work, [&] {
      std::vector<Row> expected(size);
      cpu::Builder(options.method).build<double>(trial.data().weights(), expected);
      return rows.equals(expected);
    });
  });
}

void add_batch_build(const std::string& name, Method method, Workload workload) {
  const std::size_t size = workload.size;
  add_both("build/batch_" + name, workload, "", 40 * size, [=](Trial& trial, bool transfers) {
    const Mirrored<double> weights(trial.data().weights(), transfers);
    const Mirrored<Row> rows(size, transfers);
    const DeviceArray<std::uint64_t> offsets = upload(trial.data().table_offsets(), nullptr);
    const BatchLayout layout{offsets.span()};
    const DeviceArray<std::byte> scratch(batch_scratch_bytes(size, layout));
    const auto work = [&] {
      weights.send();
      build_batch<double>(weights.span(), layout, rows.span(), scratch.span(), nullptr, method);
      rows.receive();
    };
    on_gpu(trial, size, work,
           [&] { return trial.data().is_exact_batch(download(rows.span(), nullptr)); });
  });
}

void add_sample(const std::string& name, Sampler sampler, std::size_t count, Workload workload) {
  add_both("sample/" + name, workload, "/draws:" + std::to_string(count),
           (8 * workload.size) + (4 * count), [=](Trial& trial, bool transfers) {
             const std::vector<Row>& table = trial.data().table();
             const Mirrored<Row> rows(table, transfers);
             const Mirrored<std::uint32_t> out(count, transfers);
             Sampler used = sampler;
             const auto work = [&] {
               rows.send();
               used = sample(rows.span(), Random(1), out.span(), nullptr, sampler);
               out.receive();
             };
             on_gpu(trial, count, work, [&] {
               Draws expected(count);
               if (used == Sampler::kBaseline) {
                 cpu::sample(table, Random(1), expected);
               } else {
                 cpu::sample_sectioned(table, Random(1), expected);
               }
               return out.equals(expected);
             });
           });
}

void add_batch_sample(const std::string& name, Sampler sampler, Workload workload) {
  add_both("sample/batch_" + name, workload, "", 100 * workload.size,
           [=](Trial& trial, bool transfers) {
             Data& data = trial.data();
             Draws expected(data.draw_offsets().back());
             const Mirrored<Row> rows(data.batch(), transfers);
             const Mirrored<std::uint32_t> out(expected.size(), transfers);
             const DeviceArray<std::uint64_t> tables = upload(data.table_offsets(), nullptr);
             const DeviceArray<std::uint64_t> draws = upload(data.draw_offsets(), nullptr);
             const auto work = [&] {
               rows.send();
               sample_batch(rows.span(), {tables.span()}, draws.span(), Random(1), out.span(),
                            nullptr, sampler);
               out.receive();
             };
             on_gpu(trial, expected.size(), work, [&] {
               cpu::sample_batch(data.batch(), data.table_offsets(), data.draw_offsets(), Random(1),
                                 expected);
               return out.equals(expected);
             });
           });
}

template <class T>
using Named = std::vector<std::pair<std::string, T>>;

}  // namespace

std::string find_gpu() {
  if (const std::string reason = why_unusable(); !reason.empty()) throw std::runtime_error(reason);
  return device_name();
}

void add_cuda(Workload workload) {
  const bool is_batch = workload.size <= kLargestBatch;
  const Named<SplitSearch> searches = {{"/split:binary", SplitSearch::kBinary},
                                       {"/split:pary", SplitSearch::kPartialPary}};
  const Named<Packing> packings = {{"/pack:baseline", Packing::kBaseline},
                                   {"/pack:shared", Packing::kSharedLists},
                                   {"/pack:weights", Packing::kSharedWeights},
                                   {"/pack:chunked", Packing::kChunked}};
  for (const auto& [name, method] :
       Named<Method>{{"psa", Method::kPsa}, {"psa_plus", Method::kPsaPlus}}) {
    for (const auto& [search_axis, search] : searches) {
      for (const auto& [pack_axis, packing] : packings) {
        add_build(name, search_axis + pack_axis, {method, search, packing}, workload);
      }
    }
    if (is_batch) add_batch_build(name, method, workload);
  }
  for (const auto& [name, sampler] : Named<Sampler>{{"baseline", Sampler::kBaseline},
                                                    {"sectioned", Sampler::kSectioned},
                                                    {"limited", Sampler::kLimited},
                                                    {"shared", Sampler::kShared},
                                                    {"auto", Sampler::kAuto}}) {
    for (std::size_t count = 100'000; count <= 1'000'000'000; count *= 10) {
      add_sample(name, sampler, count, workload);
    }
    if (is_batch && sampler != Sampler::kAuto) add_batch_sample(name, sampler, workload);
  }
}

}  // namespace ldatrain::alias::bench
