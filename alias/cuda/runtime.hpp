#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "alias/cuda/error.hpp"
#include "alias/cuda/probes.hpp"

/// Checked calls and owning handles for the CUDA runtime. All act on the current device.
namespace ldatrain::alias::cuda {

void check(cudaError_t result, std::string_view doing);

/// What keeps a GPU from being used.
struct Obstacle {
  std::string reason;
  std::string hint;  ///< What the user can do about it. May be empty.
};

/// Unset if the current GPU can be used.
std::optional<Obstacle> find_obstacle();

/// The same as one message, "reason; hint". Empty if the GPU can be used.
std::string why_unusable();

/// What launch sizes depend on.
struct Limits {
  std::uint32_t processors;
  std::uint32_t threads_per_processor;
  std::uint32_t shared_per_processor;  ///< In bytes, as are the next.
  std::uint32_t shared_per_block;
  std::uint32_t most_shared_per_block;  ///< For a kernel that opts in.
};

Limits device_limits();

/// Such as "Tesla T4 (sm_75)".
std::string device_name();

struct Release {
  void operator()(cudaStream_t stream) const;
  void operator()(cudaEvent_t event) const;
};
using Stream = std::unique_ptr<CUstream_st, Release>;
using Event = std::unique_ptr<CUevent_st, Release>;

/// A stream that does not wait for the default one.
Stream make_stream();
Event make_event(bool timed = false);
void synchronize(cudaStream_t stream);

/// GPUs whose queued work waits for each other. If one fails, the others would wait for ever.
class Peers {
 public:
  Peers() = default;
  Peers(const Peers&) = delete;
  Peers& operator=(const Peers&) = delete;
  virtual ~Peers() = default;

  /// Throws DeviceError if one has failed.
  virtual void verify() = 0;
  /// Lets the queued work end, with wrong results.
  virtual void abandon() noexcept = 0;
};

/// While they live, this thread's synchronize() and download() verify them as they wait, and any
/// failed call abandons them.
void watch(std::weak_ptr<Peers> peers);
/// Waits for the stream if there are such peers. It comes before any other call that waits.
void await_peers(cudaStream_t stream);

enum class Place : std::uint8_t { kDevice, kPinnedHost };

void* allocate(Place place, std::size_t bytes);
void release(Place place, void* memory);

/// An uninitialised array. Freeing it waits for the device.
template <class T, Place kPlace>
class Array {
 public:
  Array() = default;
  explicit Array(std::size_t size)
      : data_(static_cast<T*>(allocate(kPlace, size * sizeof(T)))), size_(size) {}

  T* data() const { return data_.get(); }
  std::size_t size() const { return data_ ? size_ : 0; }
  std::span<T> span() const { return {data(), size()}; }

 private:
  struct Free {
    void operator()(T* memory) const { release(kPlace, memory); }
  };

  std::unique_ptr<T, Free> data_;
  std::size_t size_ = 0;
};

template <class T>
using DeviceArray = Array<T, Place::kDevice>;
template <class T>
using PinnedArray = Array<T, Place::kPinnedHost>;

/// Queues a copy, in any direction.
template <class T>
void copy(const T* from, std::size_t size, T* to, cudaStream_t stream) {
  if (size == 0) return;
  check(cudaMemcpyAsync(to, from, size * sizeof(T), cudaMemcpyDefault, stream), "copying memory");
}

/// Queues the setting of every byte.
template <class T>
void fill_bytes(std::span<T> memory, std::uint8_t byte, cudaStream_t stream) {
  if (memory.empty()) return;
  check(cudaMemsetAsync(memory.data(), byte, memory.size_bytes(), stream), "clearing memory");
}

/// Waits for the stream, so `values` may be a temporary.
template <class T>
DeviceArray<T> upload(const std::vector<T>& values, cudaStream_t stream) {
  DeviceArray<T> array(values.size());
  copy(values.data(), values.size(), array.data(), stream);
  synchronize(stream);
  return array;
}

/// Waits for the stream.
template <class T>
std::vector<std::remove_const_t<T>> download(std::span<T> memory, cudaStream_t stream) {
  std::vector<std::remove_const_t<T>> values(memory.size());
  await_peers(stream);
  copy(memory.data(), memory.size(), values.data(), stream);
  synchronize(stream);
  return values;
}

/// Cuts one allocation into arrays. Given none, it only adds up their sizes, so that one function
/// can both measure a layout and make it. An array must be reached through its own span.
class Arena {
 public:
  explicit Arena(std::byte* memory = nullptr) : base_(reinterpret_cast<std::uintptr_t>(memory)) {}

  template <class T>
  std::span<T> take(std::size_t size) {
    void* start = reinterpret_cast<void*>(base_ + used_);  // NOLINT(performance-no-int-to-ptr)
    if (probes::place_array != nullptr) start = probes::place_array(start, size * sizeof(T));
    used_ += ((size * sizeof(T)) + kAlignment - 1) / kAlignment * kAlignment;
    return {static_cast<T*>(start), size};
  }
  std::size_t used() const { return used_; }

  /// That of cudaMalloc.
  static constexpr std::size_t kAlignment = 256;

 private:
  std::uintptr_t base_;
  std::size_t used_ = 0;
};

}  // namespace ldatrain::alias::cuda
