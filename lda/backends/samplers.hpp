#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <string_view>

#include "lda/backends/alias_sampler.hpp"
#include "lda/backends/exact/exact_sampler.hpp"
#include "lda/sampling/backend.hpp"
#include "lda/sampling/options.hpp"

/// The table of samplers.
namespace ldatrain::lda {

struct SamplerInfo {
  Sampler value;
  std::string_view name;  ///< The value of train.sampler. Checkpoints store it.
  /// `corpus` and `placement` must outlive the result. Logs which device does the work.
  std::unique_ptr<Backend> (*make)(const Corpus& corpus, const TrainOptions& options, int threads,
                                   std::span<const Token> start, Placement& placement);
  /// Throws InputError if the job would not fit the host's memory.
  void (*require_memory)(const Corpus& corpus, const TrainOptions& options, int threads);
  /// Whether it needs one process and the CPU.
  bool is_sequential = false;
  /// Whether it follows the annealed Target of a warm-up.
  bool has_warmup = false;
};

/// Every sampler, in the order of the enum.
inline constexpr std::array kSamplers = {
    SamplerInfo{.value = Sampler::kAlias,
                .name = "alias",
                .make = make_alias_sampler,
                .require_memory = require_alias_memory,
                .has_warmup = true},
    SamplerInfo{
        .value = Sampler::kExact,
        .name = "exact",
        .make = [](const Corpus& corpus, const TrainOptions& options, int threads,
                   std::span<const Token> start,
                   Placement&) { return make_exact_sampler(corpus, options, threads, start); },
        .require_memory = require_exact_memory,
        .is_sequential = true},
    // It starts on this back end, and goes on to others.
    SamplerInfo{.value = Sampler::kAuto,
                .name = "auto",
                .make = make_alias_sampler,
                .require_memory = require_auto_memory,
                .has_warmup = true},
};

/// By the value of the enum.
inline constexpr auto kSamplerNames = [] {
  std::array<std::string_view, kSamplers.size()> names;
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = kSamplers[i].name;
  return names;
}();

constexpr const SamplerInfo& sampler_info(Sampler sampler) {
  return kSamplers.at(static_cast<std::size_t>(sampler));
}

static_assert(std::ranges::all_of(kSamplers,
                                  [](const SamplerInfo& row) {
                                    return &sampler_info(row.value) == &row;
                                  }),
              "kSamplers must be in the order of the enum");

/// Throws InputError if the options ask for a device that cannot run them. train() checks too.
void check_device(const TrainOptions& options);

}  // namespace ldatrain::lda
