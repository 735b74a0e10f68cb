// The runtime's calls for the device, its errors, its streams and its events.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <utility>

#include "alias/cuda/probes.hpp"
#include "tests/ptx/cards.hpp"
#include "tests/ptx/host.hpp"
#include "tests/ptx/totals.hpp"

namespace ldatrain::ptx {
namespace {

cudaError_t last_error = cudaSuccess;
int chosen_device = 0;

Streams& streams() {
  static Streams all;
  return all;
}

struct Event {
  using Clock = std::chrono::steady_clock;

  int device = chosen_device;
  Streams::Mark mark;
  std::shared_ptr<Clock::time_point> time = std::make_shared<Clock::time_point>();
};

Event& event_of(cudaEvent_t event) { return *reinterpret_cast<Event*>(event); }

Control from_environment() {
  const auto text = [](const char* name) { return std::getenv(name); };  // NOLINT(concurrency-*)
  const auto read = [&](const char* name, auto& value) {
    if (text(name) != nullptr) value = std::stoull(text(name));
  };
  Control made;
  made.driver = CUDART_VERSION;
  read("PTX_SCHEDULE", made.schedule);
  read("PTX_DEVICES", made.devices);
  read("PTX_NCCL", made.nccl);
  read("PTX_DRIVER", made.driver);
  read("PTX_MEMORY", made.memory);
  read("PTX_FAIL_ALLOCATION", made.failing_allocation);
  read("PTX_FAIL_LAUNCH", made.failing_launch);
  read("PTX_FAIL_COLLECTIVE", made.failing_collective);
  read("PTX_FAIL_KERNEL", made.faulting_kernel);
  read("PTX_LOSE_COLLECTIVE", made.lost_collective);
  read("PTX_COUNT_SELF_CHECK", made.counts_self_check);
  read("PTX_RACES", made.finds_races);
  if (text("PTX_WRONG_KERNELS") != nullptr) made.wrong_kernels = text("PTX_WRONG_KERNELS");
  if (text("PTX_CARD") != nullptr) made.card = text("PTX_CARD");
  if (text("PTX_STATS") != nullptr) made.stats_file = text("PTX_STATS");
  if (text("PTX_TOTALS") != nullptr) made.totals_file = text("PTX_TOTALS");
  made.counts_traffic = !made.stats_file.empty();
  return made;
}

/// Counts a wait, and gives the streams a new order for it.
void begin_wait() {
  static std::uint64_t all_waits = 0;
  if (is_counted()) ++control()->host_waits;
  streams().reseed(control()->schedule + ++all_waits);
}

}  // namespace

Control* control() {
  static Control settings = from_environment();
  return &settings;
}

void stop(std::string_view message) {
  std::fprintf(stderr, "PTX interpreter: %s\n", std::string(message).c_str());
  std::_Exit(70);
}

cudaError_t fail(cudaError_t error) { return last_error = error; }

bool is_counted() {
  return !alias::cuda::probes::is_self_check || control()->counts_self_check != 0;
}

void fault(int device) {
  control()->faulted_devices.insert(device);
  streams().drop_work(device);
}

cudaError_t status_of(int device) {
  return control()->faulted_devices.contains(device) ? fail(cudaErrorIllegalAddress) : cudaSuccess;
}

cudaDeviceProp card() {
  const std::string& name = control()->card;
  const auto* model = std::ranges::find(kCards, name, &Card::name);
  if (model == kCards.end()) stop("there is no card " + name);
  cudaDeviceProp made{};
  ("PTX interpreter as " + name).copy(made.name, sizeof made.name - 1);
  made.major = model->architecture / 10;
  made.minor = model->architecture % 10;
  made.multiProcessorCount = model->processors;
  made.maxThreadsPerMultiProcessor = model->threads_per_processor;
  made.maxThreadsPerBlock = 1024;
  made.regsPerBlock = made.regsPerMultiprocessor = 65536;
  made.warpSize = 32;
  made.sharedMemPerBlock = std::size_t{48} << 10;
  made.sharedMemPerMultiprocessor = model->shared_kib_per_processor << 10;
  made.reservedSharedMemPerBlock = model->reserved_kib_per_block << 10;
  made.sharedMemPerBlockOptin = made.sharedMemPerMultiprocessor - made.reservedSharedMemPerBlock;
  made.totalGlobalMem = control()->memory.value_or(model->memory_gib << 30);
  return made;
}

int current_device() { return chosen_device; }

Streams::Queue& queue_of(cudaStream_t stream) {
  return stream == nullptr ? streams().standard(chosen_device)
                           : *reinterpret_cast<Streams::Queue*>(stream);
}

Streams::Queue& own_queue(cudaStream_t stream) {
  if (queue_of(stream).device != chosen_device) stop("a stream of another device");
  return queue_of(stream);
}

void host_waits(Streams::Mark mark) {
  const InterpreterTime timed;
  begin_wait();
  if (!streams().reach(mark)) stop("a wait that would never end");
}

void host_waits() {
  const InterpreterTime timed;
  begin_wait();
  if (!streams().reach_all()) stop("a wait that would never end");
}

}  // namespace ldatrain::ptx

using namespace ldatrain::ptx;  // NOLINT(google-build-using-namespace)

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return last_error; }

const char* cudaGetErrorString(cudaError_t error) {
  if (error == cudaErrorMemoryAllocation) return "out of memory";
  if (error == cudaErrorIllegalAddress) return "an illegal memory access was encountered";
  return error == cudaErrorLaunchOutOfResources ? "too many resources requested for launch"
                                                : "an error";
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = static_cast<int>(control()->driver);
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  if (control()->driver < CUDART_VERSION / 1000 * std::uint64_t{1000})
    return fail(cudaErrorInsufficientDriver);
  if (control()->card == "none") return fail(cudaErrorNoDevice);
  *count = static_cast<int>(control()->devices);
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = chosen_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || std::cmp_greater_equal(device, control()->devices))
    return fail(cudaErrorInvalidDevice);
  chosen_device = device;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetPCIBusId(char* /*id*/, int /*size*/, int /*device*/) {
  return fail(cudaErrorNotSupported);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  *properties = card();
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  const cudaDeviceProp c = card();
  const std::map<cudaDeviceAttr, std::size_t> known = {
      {cudaDevAttrComputeCapabilityMajor, c.major},
      {cudaDevAttrComputeCapabilityMinor, c.minor},
      {cudaDevAttrMultiProcessorCount, c.multiProcessorCount},
      {cudaDevAttrMaxThreadsPerMultiProcessor, c.maxThreadsPerMultiProcessor},
      {cudaDevAttrMaxSharedMemoryPerBlock, c.sharedMemPerBlock},
      {cudaDevAttrMaxSharedMemoryPerBlockOptin, c.sharedMemPerBlockOptin},
      {cudaDevAttrMaxSharedMemoryPerMultiprocessor, c.sharedMemPerMultiprocessor},
      {cudaDevAttrMaxRegistersPerBlock, c.regsPerBlock},
      {cudaDevAttrMaxRegistersPerMultiprocessor, c.regsPerMultiprocessor},
      {cudaDevAttrMaxGridDimX, (1U << 31) - 1}};
  if (!known.contains(attribute)) stop("unknown device attribute " + std::to_string(attribute));
  *value = static_cast<int>(known.at(attribute));
  return cudaSuccess;
}

cudaError_t cudaDeviceSynchronize() {
  host_waits();
  return status_of(chosen_device);
}

/// A blocking stream is taken for the default one: an order that it allows.
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  *stream = reinterpret_cast<cudaStream_t>(flags == cudaStreamNonBlocking
                                               ? &streams().make(chosen_device)
                                               : &streams().standard(chosen_device));
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t /*stream*/) { return cudaSuccess; }

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  host_waits(queue_of(stream).end());
  return status_of(queue_of(stream).device);
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
  const InterpreterTime timed;
  const Streams::Queue& queue = queue_of(stream);
  return streams().reach(queue.end()) ? status_of(queue.device) : cudaErrorNotReady;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  queue_of(stream).steps.push_back({event_of(event).mark, {}});
  return cudaSuccess;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  *event = reinterpret_cast<cudaEvent_t>(new Event);
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete &event_of(event);
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  if (event_of(event).device != queue_of(stream).device) stop("an event of another device");
  queue_of(stream).steps.push_back(
      {{}, [time = event_of(event).time] { *time = Event::Clock::now(); }});
  event_of(event).mark = queue_of(stream).end();
  return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  host_waits(event_of(event).mark);
  return status_of(event_of(event).device);
}

/// The interpreter's own time, which says nothing about a GPU's.
cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  if (!event_of(end).mark.is_reached()) return fail(cudaErrorNotReady);
  *milliseconds =
      std::chrono::duration<float, std::milli>(*event_of(end).time - *event_of(start).time).count();
  return cudaSuccess;
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
