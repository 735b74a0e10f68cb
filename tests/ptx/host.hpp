#pragma once

#include <cuda_runtime_api.h>

#include <string_view>

#include "tests/ptx/control.hpp"
#include "tests/ptx/streams.hpp"

/// What the parts of the stand-in for the CUDA runtime share.
namespace ldatrain::ptx {

/// Prints the message and ends the program.
[[noreturn]] void stop(std::string_view message);

/// Keeps `error` for cudaGetLastError, and returns it.
cudaError_t fail(cudaError_t error);

/// Whether the calls that are being made count, in the statistics and for the planted failures.
bool is_counted();

/// Ends the device's work, as an illegal address does. Its later calls fail.
void fault(int device);

/// An error if the device has had a fault.
cudaError_t status_of(int device);

/// The card that Control::card names.
cudaDeviceProp card();

int current_device();

Streams::Queue& queue_of(cudaStream_t stream);

/// The same, for work that must be on the current device.
Streams::Queue& own_queue(cudaStream_t stream);

/// Where `bytes` at a host's pointer, or at one of `device`, are kept.
void* on_host(const void* pointer, std::size_t bytes, int device);

/// The host waits for a mark.
void host_waits(Streams::Mark mark);

/// The host waits for every stream.
void host_waits();

}  // namespace ldatrain::ptx
