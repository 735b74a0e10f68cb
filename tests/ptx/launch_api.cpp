// The runtime's calls that register and launch kernels, those in nvcc's own stubs among them.
#include <cuda_occupancy.h>
#include <cxxabi.h>

#include <cstring>
#include <fstream>
#include <map>
#include <memory>
#include <optional>

#include "tests/ptx/fat_binary.hpp"
#include "tests/ptx/host.hpp"
#include "tests/ptx/machine.hpp"
#include "tests/ptx/totals.hpp"

namespace ldatrain::ptx {
namespace {

struct Function {
  const void* binary;
  const char* name;
  std::optional<Kernel> decoded = {};
  std::optional<std::size_t> most_dynamic_shared = {};
  std::map<int, ThreadResources> resources_by_architecture = {};
  int carve_out = cudaSharedmemCarveoutDefault;

  std::string readable_name() const {
    const std::unique_ptr<char, void (*)(void*)> plain(
        abi::__cxa_demangle(name, nullptr, nullptr, nullptr), std::free);
    return plain ? plain.get() : name;
  }

  [[noreturn]] void refuse(std::string_view why) const {
    stop(std::string(why) + ", in the kernel " + readable_name());
  }

  const Kernel& kernel() {
    try {
      return decoded ? *decoded : decoded.emplace(parse_kernel(ptx_of(binary), name));
    } catch (const std::exception& error) {
      refuse(error.what());
    }
  }

  std::size_t dynamic_shared_limit() {
    return most_dynamic_shared.value_or(card().sharedMemPerBlock - kernel().shared_bytes);
  }

  const ThreadResources& resources() {
    const cudaDeviceProp device = card();
    const int architecture = (10 * device.major) + device.minor;
    const auto [found, is_new] = resources_by_architecture.try_emplace(architecture);
    if (is_new) found->second = resources_of(binary, name, architecture);
    return found->second;
  }

  /// The largest block that the kernel's bounds and its registers allow. A multiprocessor has four
  /// parts. Each takes whole warps, and gives a thread its registers in groups of eight.
  std::uint32_t most_threads() {
    constexpr std::uint32_t kParts = 4;
    const std::uint32_t per_warp = kLanes * ((resources().registers + 7) / 8 * 8);
    const std::uint32_t warps = card().regsPerBlock / kParts / per_warp * kParts;
    return std::min(kernel().most_threads, warps * kLanes);
  }

  int blocks_per_processor(int threads, std::size_t dynamic_shared) {
    const cudaOccDeviceProp device = card();
    cudaOccFuncAttributes attributes;
    attributes.maxThreadsPerBlock = static_cast<int>(kernel().most_threads);
    attributes.numRegs = static_cast<int>(resources().registers);
    attributes.sharedSizeBytes = kernel().shared_bytes;
    attributes.shmemLimitConfig = FUNC_SHMEM_LIMIT_OPTIN;
    attributes.maxDynamicSharedSizeBytes = dynamic_shared_limit();
    attributes.numBlockBarriers = 1;
    cudaOccDeviceState state;
    state.carveoutConfig = carve_out;
    cudaOccResult result{};
    if (cudaOccMaxActiveBlocksPerMultiprocessor(&result, &device, &attributes, &state, threads,
                                                dynamic_shared) != CUDA_OCC_SUCCESS) {
      refuse("no occupancy");
    }
    return result.activeBlocksPerMultiprocessor;
  }
};

std::map<const void*, Function>& functions() {
  static std::map<const void*, Function> all;
  return all;
}

void report(const Function& function, const Traffic& traffic, int device) {
  Traffic& all = control()->traffic;
  all.instructions += traffic.instructions;
  all.fp64_instructions += traffic.fp64_instructions;
  all.sectors_read += traffic.sectors_read;
  all.sectors_written += traffic.sectors_written;
  all.sectors_partly_written += traffic.sectors_partly_written;
  all.sector_requests += traffic.sector_requests;
  all.bank_conflicts += traffic.bank_conflicts;
  if (control()->stats_file.empty()) return;
  static std::ofstream file(control()->stats_file);
  file << R"({"kernel": ")" << function.readable_name() << R"(", "instructions": )"
       << traffic.instructions << R"(, "sectors_read": )" << traffic.sectors_read
       << R"(, "sectors_written": )" << traffic.sectors_written << R"(, "bank_conflicts": )"
       << traffic.bank_conflicts << R"(, "sector_requests": )" << traffic.sector_requests
       << R"(, "sectors_partly_written": )" << traffic.sectors_partly_written
       << R"(, "fp64_instructions": )" << traffic.fp64_instructions << R"(, "device_bytes": )"
       << global_memory().used(device) << R"(, "device": )" << device << R"(, "collective_bytes": )"
       << control()->collective_bytes << "}\n";
  if (!file.flush()) stop("cannot write " + control()->stats_file);
}

/// Halves each float that is made from a 32-bit integer. That spoils counts and random numbers,
/// and so any sampler's draws, but no address.
Kernel miscompiled(Kernel kernel) {
  for (std::size_t i = 0; i < kernel.code.size(); ++i) {
    if (!kernel.text[i].starts_with("cvt.rn.f32.s32") &&
        !kernel.text[i].starts_with("cvt.rn.f32.u32")) {
      continue;
    }
    kernel.code[i].run = [](Warp& warp, const Instruction& instruction, std::uint32_t mask) {
      for_lanes(mask, [&](std::uint32_t lane) {
        const auto value = from_bits<std::uint32_t>(warp.read(instruction.operands[1])[lane]);
        warp.registers[instruction.operands[0]][lane] = to_bits(static_cast<float>(value) / 2);
      });
    };
  }
  return kernel;
}

/// What a stream does for a launch.
struct QueuedLaunch {
  const Function* function;
  Launch launch;
  std::uint64_t seed;
  int device = current_device();
  bool is_reported = is_counted();

  void operator()() {
    const std::string& wrong = control()->wrong_kernels;
    std::optional<Kernel> spoilt;
    if (wrong == "all" ||
        (!wrong.empty() && std::strstr(function->name, wrong.c_str()) != nullptr)) {
      launch.kernel = &spoilt.emplace(miscompiled(*launch.kernel));
    }
    global_memory().seen_from(device);
    try {
      run(launch, seed);
    } catch (const Trap& trap) {
      function->refuse(trap.what());
    }
    if (is_reported) report(*function, launch.traffic, device);
  }
};

cudaError_t queue_launch(Function& function, const cudaLaunchConfig_t& config, void** arguments) {
  const InterpreterTime timed;
  if (const cudaError_t error = status_of(current_device())) return error;
  if (is_counted()) {
    if (++control()->launches == control()->failing_launch)
      return fail(cudaErrorLaunchOutOfResources);
    if (control()->launches == control()->faulting_kernel) {
      own_queue(config.stream).steps.push_back({{}, [device = current_device()] {
                                                  fault(device);
                                                }});
      return cudaSuccess;
    }
  }
  const Kernel& kernel = function.kernel();
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  const std::uint64_t threads = std::uint64_t{block.x} * block.y * block.z;
  if (threads == 0 || threads > kernel.most_threads || block.z > 64)
    function.refuse("a bad block size");
  if (threads > function.most_threads()) {
    function.refuse("too many registers: " + std::to_string(function.resources().registers) +
                    " for each of " + std::to_string(threads) + " threads");
  }
  if (std::min({grid.x, grid.y, grid.z}) == 0 || grid.x >> 31 != 0 ||
      std::max(grid.y, grid.z) > 65535) {
    function.refuse("a bad grid size");
  }
  if (config.dynamicSmemBytes > function.dynamic_shared_limit())
    function.refuse("too much shared memory");
  control()->blocks_per_processor =
      function.blocks_per_processor(static_cast<int>(threads), config.dynamicSmemBytes);

  Launch launch{&kernel,
                {grid.x, grid.y, grid.z},
                {block.x, block.y, block.z},
                static_cast<std::uint32_t>(config.dynamicSmemBytes),
                std::vector<std::byte>(kernel.parameter_bytes),
                control()->counts_traffic,
                control()->finds_races != 0};
  for (std::size_t i = 0; i < kernel.parameters.size(); ++i) {
    std::memcpy(&launch.parameters[kernel.parameters[i].offset], arguments[i],
                kernel.parameters[i].size);
  }
  const std::uint64_t seed = control()->schedule * control()->launches;
  own_queue(config.stream).steps.push_back({{}, QueuedLaunch{&function, std::move(launch), seed}});
  return cudaSuccess;
}

cudaLaunchConfig_t pushed_configuration;  // NOLINT(bugprone-throwing-static-initialization)

}  // namespace
}  // namespace ldatrain::ptx

using namespace ldatrain::ptx;  // NOLINT(google-build-using-namespace)

// NOLINTBEGIN(readability-*, bugprone-reserved-identifier, misc-use-internal-linkage)
extern "C" {

void** __cudaRegisterFatBinary(void* binary) { return static_cast<void**>(binary); }
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 0; }
void __cudaRegisterVar(void**, char*, char*, const char*, int, std::size_t, int, int) {}

void __cudaRegisterFunction(void** binary, const char* stub, char*, const char* name, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
  functions().emplace(stub, Function{static_cast<const void*>(binary), name});
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared,
                                     cudaStream_t stream) {
  pushed_configuration = {grid, block, shared, stream, nullptr, 0};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared, void* stream) {
  *grid = pushed_configuration.gridDim;
  *block = pushed_configuration.blockDim;
  *shared = pushed_configuration.dynamicSmemBytes;
  *static_cast<cudaStream_t*>(stream) = pushed_configuration.stream;
  return cudaSuccess;
}

#if CUDART_VERSION >= 13000
cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* stub) {
  *kernel = reinterpret_cast<cudaKernel_t>(&functions().at(stub));
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared, cudaStream_t stream) {
  return queue_launch(*reinterpret_cast<Function*>(kernel),
                      {grid, block, shared, stream, nullptr, 0}, arguments);
}
#endif

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared, cudaStream_t stream) {
  return queue_launch(functions().at(stub), {grid, block, shared, stream, nullptr, 0}, arguments);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* stub,
                                void** arguments) {
  return queue_launch(functions().at(stub), *config, arguments);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* stub) {
  const InterpreterTime timed;
  Function& function = functions().at(stub);
  const std::string_view text = ptx_of(function.binary);
  *attributes = {};
  attributes->ptxVersion = attributes->binaryVersion =
      std::stoi(std::string(text.substr(text.find(".target sm_") + 11, 3)));
  attributes->maxThreadsPerBlock = static_cast<int>(function.most_threads());
  attributes->numRegs = static_cast<int>(function.resources().registers);
  attributes->localSizeBytes = function.resources().local_bytes;
  attributes->sharedSizeBytes = function.kernel().shared_bytes;
  return cudaSuccess;
}

cudaError_t cudaFuncSetAttribute(const void* stub, cudaFuncAttribute attribute, int value) {
  const InterpreterTime timed;
  Function& function = functions().at(stub);
  if (attribute == cudaFuncAttributePreferredSharedMemoryCarveout && value >= -1 && value <= 100) {
    function.carve_out = value;
  } else if (attribute == cudaFuncAttributeMaxDynamicSharedMemorySize &&
             function.kernel().shared_bytes + value <= card().sharedMemPerBlockOptin) {
    function.most_dynamic_shared = value;
  } else {
    function.refuse("a bad attribute");
  }
  return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* stub,
                                                                   int threads, std::size_t shared,
                                                                   unsigned) {
  const InterpreterTime timed;
  *blocks = functions().at(stub).blocks_per_processor(threads, shared);
  return cudaSuccess;
}

}  // extern "C"
// NOLINTEND(readability-*, bugprone-reserved-identifier, misc-use-internal-linkage)
