#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

struct ncclComm;  // NOLINT(readability-identifier-naming)

namespace ldatrain::lda::cuda {

/// The part of NCCL that is used. It is loaded only for several GPUs, so neither building nor
/// running needs it otherwise.
struct NcclApi {
  static constexpr const char* kLibrary = "libnccl.so.2";
  static constexpr int kSuccess = 0;
  static constexpr int kUint8 = 1;
  static constexpr int kUint64 = 5;
  static constexpr int kSum = 0;

  int (*comm_init_all)(ncclComm** comms, int count, const int* gpus);
  int (*comm_destroy)(ncclComm* comm);
  int (*comm_abort)(ncclComm* comm);
  int (*comm_get_async_error)(ncclComm* comm, int* error);
  const char* (*get_error_string)(int result);
  int (*group_start)();
  int (*group_end)();
  int (*broadcast)(const void* from, void* to, std::size_t size, int type, int root, ncclComm* comm,
                   cudaStream_t stream);
  int (*all_reduce)(const void* from, void* to, std::size_t size, int type, int operation,
                    ncclComm* comm, cudaStream_t stream);
};

/// Collectives among this process's GPUs. Each call only queues work on their streams, which
/// must outlive this object. If a GPU fails, the thread's next wait throws DeviceError.
class Nccl {
 public:
  /// One GPU's side of a collective.
  struct Side {
    void* memory;
    cudaStream_t stream;
  };
  using SideOf = std::function<Side(std::size_t rank)>;

  /// Ranks are places in `gpus`. Throws InputError if NCCL is not installed.
  explicit Nccl(std::span<const int> gpus);
  Nccl(const Nccl&) = delete;
  Nccl& operator=(const Nccl&) = delete;
  ~Nccl() = default;

  /// Copies the root's memory to that of the others.
  void broadcast(std::size_t root, std::size_t bytes, const SideOf& side_of) const;
  /// Replaces each of `size` 64-bit integers by its sum over the GPUs.
  void sum(std::size_t size, const SideOf& side_of) const;

 private:
  class Communicators;
  using Call = std::function<int(const NcclApi& api, const Side& side, ncclComm* comm)>;

  void together(const SideOf& side_of, const Call& call) const;

  std::shared_ptr<Communicators> communicators_;
};

}  // namespace ldatrain::lda::cuda
