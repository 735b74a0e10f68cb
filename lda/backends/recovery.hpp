#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "lda/backends/placement.hpp"
#include "lda/sampling/backend.hpp"

namespace ldatrain::lda {

/// Makes the CPU's back end from the corpus's tokens, or from none for a random start.
using CpuBackendMaker = std::function<std::unique_ptr<Backend>(std::span<const Token>)>;

/// Copying the tokens from a GPU costs as much as many iterations there, so it must be rare.
inline constexpr std::size_t kMostRepeatedSteps = 500;

/// A back end that works as `on_gpu` does, and survives its failure.
///
/// It keeps a copy of the tokens, which is `start` at first, and a list of the steps since that
/// copy. After a DeviceError it tells `placement`, which must outlive it, and repeats those steps
/// on the CPU. The copy is renewed by read_tokens(), and after `most_repeated` steps.
std::unique_ptr<Backend> with_recovery(std::unique_ptr<Backend> on_gpu, std::vector<Token> start,
                                       CpuBackendMaker make_on_cpu, Placement& placement,
                                       std::size_t most_repeated = kMostRepeatedSteps);

}  // namespace ldatrain::lda
