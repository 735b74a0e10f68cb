#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "alias/table.hpp"
#include "lda/model/state.hpp"

/// The options of training and inference.
namespace ldatrain::lda {

enum class Device : std::uint8_t { kAuto, kCpu, kCuda };
inline constexpr std::array<std::string_view, 3> kDeviceNames = {"auto", "cpu", "cuda"};

/// Where the work runs. No result depends on it.
struct DeviceOptions {
  Device kind = Device::kAuto;
  /// The most bytes to allocate on a GPU. Unset: nearly all that is free.
  std::optional<std::uint64_t> memory = {};
  /// The GPUs that share the training, by their CUDA numbers. None: the current one.
  std::vector<int> gpus = {};
  /// Whether to log which device does the work, and why.
  bool is_logged = true;
};

/// Each has a row in kSamplers, in lda/backends/samplers.hpp. The values are fixed: add new ones
/// at the end.
enum class Sampler : std::uint8_t { kAlias = 0, kExact = 1, kAuto = 2 };

/// For TrainOptions::iterations: Sampler::kAuto ends each phase by a rule on the chain, and the
/// other samplers run 1,000 iterations.
inline constexpr std::uint32_t kAutoIterations = 0;

struct TrainOptions {
  std::uint32_t topics = 20;
  /// Per topic, not the sum. Unset: 0.1, or 50 / topics if that is less.
  std::optional<double> alpha = {};
  double beta = 0.01;
  /// Whether to learn an asymmetric alpha and beta, starting from the values above.
  bool optimize_priors = true;

  /// A number is the exact total of all phases.
  std::uint32_t iterations = 1000;
  /// The first iterations, which anneal; see Schedule. Unset: chosen from `iterations`.
  std::optional<std::uint32_t> warmup = {};
  /// The sweeps that end a run. Sampler::kAuto averages over at least this many.
  std::uint32_t finishing_sweeps = 2;
  std::uint64_t seed = 1;
  Sampler sampler = Sampler::kAlias;
  /// Not kVose. PSA and PSA+ give different tables, and so models, from 1,024 topics on.
  alias::Method alias_build = alias::Method::kAuto;
  /// How a GPU draws proposals. The result does not depend on it, nor on the device.
  alias::Sampler alias_sampler = alias::Sampler::kLimited;
  DeviceOptions device = {};
  /// 0: the cores this process may use. The result does not depend on it.
  int threads = 0;
  /// Score every this many iterations, and the last. 0: only the last.
  std::uint32_t log_every = 10;
  /// Go on to the last phase once the log-likelihood per token changes by less than this: in 50
  /// iterations, or in 15 of Sampler::kAuto. 0: only by the rules of kAutoIterations.
  double tolerance = 0;
  /// Pseudo-counts that steer the sampler and are left out of its result. Their words must occur.
  std::vector<Anchor> anchors = {};
  /// With optimize_priors, learn one alpha for all topics.
  bool symmetric_alpha = false;
  /// Labels or covariates, which give each document an alpha of its own. They need Sampler::kAuto.
  std::shared_ptr<const TrainingFeatures> features = {};

  bool has_labels() const { return features && features->labels > 0; }
  bool has_covariates() const { return features && features->labels == 0; }
};

/// The defaults of a Config, and so of the programs. Those of the struct are the plain schedule,
/// since code that steps a Trainer may rely on a known length and on one number of topics.
inline TrainOptions auto_options(std::uint32_t topics = TrainOptions().topics) {
  return {.topics = topics, .iterations = kAutoIterations, .sampler = Sampler::kAuto};
}

inline constexpr std::uint32_t kMostInferenceIterations = 1'000'000;

struct InferenceOptions {
  std::uint64_t seed = 1;
  /// Sweeps over each document. Short documents get more, since their estimates are noisier.
  std::uint32_t iterations = 50;
};

}  // namespace ldatrain::lda
