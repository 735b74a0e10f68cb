#pragma once

#include <cstdint>
#include <memory>

#include "lda/backend.hpp"

namespace ldatrain::lda::cpu {

/// The alias sampler on the CPU. `corpus` must outlive it.
std::unique_ptr<Backend> make_backend(const Corpus& corpus, std::uint32_t topics,
                                      std::uint64_t seed, int threads);

}  // namespace ldatrain::lda::cpu
