#include "alias/cuda/runtime.hpp"

#include <thread>
#include <utility>

#include "alias/cuda/compiled_code.hpp"

namespace ldatrain::alias::cuda {
namespace {

thread_local std::weak_ptr<Peers> watched_peers;

int current_device() {
  int device = 0;
  check(cudaGetDevice(&device), "finding the device");
  return device;
}

std::uint32_t attribute(cudaDeviceAttr name) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, name, current_device()), "reading the device's properties");
  return static_cast<std::uint32_t>(value);
}

std::uint32_t architecture() {
  return (10 * attribute(cudaDevAttrComputeCapabilityMajor)) +
         attribute(cudaDevAttrComputeCapabilityMinor);
}

}  // namespace

void check(cudaError_t result, std::string_view doing) {
  if (result == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // or the next launch would report it again
  if (const auto peers = watched_peers.lock()) peers->abandon();
  throw DeviceError("CUDA failed while " + std::string(doing) + ": " + cudaGetErrorString(result));
}

std::optional<Obstacle> find_obstacle() {
  int driver = 0;
  check(cudaDriverGetVersion(&driver), "asking for the driver's version");
  if (driver == 0) return Obstacle{"there is no GPU, or no NVIDIA driver for it", "install one"};
  const CompiledCode code = CompiledCode::of_this_build();
  if (auto obstacle = code.refuses_driver(driver)) return obstacle;
  int devices = 0;
  const cudaError_t result = cudaGetDeviceCount(&devices);
  static_cast<void>(cudaGetLastError());
  if (result == cudaErrorNoDevice || (result == cudaSuccess && devices == 0)) {
    return Obstacle{"the driver finds no GPU", "see nvidia-smi and CUDA_VISIBLE_DEVICES"};
  }
  if (result != cudaSuccess) {
    return Obstacle{std::string("CUDA cannot start: ") + cudaGetErrorString(result), ""};
  }
  return code.refuses_gpu(driver, static_cast<int>(architecture()), device_name());
}

std::string why_unusable() {
  const std::optional<Obstacle> obstacle = find_obstacle();
  if (!obstacle) return {};
  return obstacle->hint.empty() ? obstacle->reason : obstacle->reason + "; " + obstacle->hint;
}

Limits device_limits() {
  return {attribute(cudaDevAttrMultiProcessorCount),
          attribute(cudaDevAttrMaxThreadsPerMultiProcessor),
          attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor),
          attribute(cudaDevAttrMaxSharedMemoryPerBlock),
          attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin)};
}

std::string device_name() {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, current_device()), "reading the device's name");
  return std::string(properties.name) + " (sm_" + std::to_string(architecture()) + ")";
}

// A release cannot throw, and an error in it has been, or will be, met by another call.
void Release::operator()(cudaStream_t stream) const {
  static_cast<void>(cudaStreamDestroy(stream));
}
void Release::operator()(cudaEvent_t event) const { static_cast<void>(cudaEventDestroy(event)); }

void release(Place place, void* memory) {
  static_cast<void>(place == Place::kDevice ? cudaFree(memory) : cudaFreeHost(memory));
}

Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return Stream(stream);
}

Event make_event(bool timed) {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, timed ? cudaEventDefault : cudaEventDisableTiming),
        "creating an event");
  return Event(event);
}

void watch(std::weak_ptr<Peers> peers) { watched_peers = std::move(peers); }

void await_peers(cudaStream_t stream) {
  const std::shared_ptr<Peers> peers = watched_peers.lock();
  if (!peers) return;
  for (; cudaStreamQuery(stream) == cudaErrorNotReady; std::this_thread::yield()) peers->verify();
  peers->verify();
}

void synchronize(cudaStream_t stream) {
  await_peers(stream);
  check(cudaStreamSynchronize(stream), "waiting for the device");
}

void* allocate(Place place, std::size_t bytes) {
  void* memory = nullptr;
  if (bytes == 0) return memory;
  const bool on_device = place == Place::kDevice;
  check(on_device ? cudaMalloc(&memory, bytes) : cudaMallocHost(&memory, bytes),
        "allocating " + std::to_string(bytes) + " bytes " +
            (on_device ? "on the device" : "of pinned host memory"));
  return memory;
}

}  // namespace ldatrain::alias::cuda
