#include "lda/backends/samplers.hpp"

#include <fmt/format.h>

#include "corpus/base/error.hpp"
#include "lda/backends/device.hpp"

namespace ldatrain::lda {

void check_device(const TrainOptions& options) {
  const SamplerInfo& sampler = sampler_info(options.sampler);
  if (options.device.kind == Device::kCuda && sampler.is_sequential) {
    throw corpus::InputError(fmt::format(
        "train.device is cuda, but the {} sampler is sequential; use the CPU, or the alias sampler",
        sampler.name));
  }
  require_device(options.device);
}

}  // namespace ldatrain::lda
