#pragma once

#include <cstdint>

#include "alias/cuda/section.cuh"

namespace ldatrain::alias::cuda {

/// PSA on one warp, for a table of one section: each lane scales, lists and packs a run of items.
/// All lanes must call it. `lists` is scratch, with a `top` of at least `size`, and is free again
/// afterwards. False for bad weights.
template <class Weight>
__device__ bool build_in_warp(const Weight* weights, std::uint32_t size, Lists lists, Row* rows) {
  using W = WeightBits<Weight>;
  __shared__ Group<kWarp>::Storage storage[1024 / kWarp];
  const Group<kWarp> warp(storage[threadIdx.x / kWarp]);
  const std::uint32_t each = (size + kWarp - 1) / kWarp;
  const std::uint32_t first = min(lane() * each, size);
  const std::uint32_t last = min(first + each, size);
  // Most runs are one or two items, so unrolled loops would only be longer.
  const auto for_each_item = [&](const auto& visit) {
#pragma unroll 1
    for (std::uint32_t i = first; i < last; ++i) visit(i, W::of(weights[i]));
  };

  typename W::Bits largest = 0;
  for_each_item([&](std::uint32_t, auto bits) { largest = max(largest, bits); });
  for (int distance = kWarp / 2; distance > 0; distance /= 2)
    largest = max(largest, __shfl_xor_sync(kAllLanes, largest, distance));
  if (largest == 0 || largest >= W::kFirstInvalid) return false;
  const int top = W::exponent(largest);

  std::uint64_t fixed = 0;
  for_each_item([&](std::uint32_t, auto bits) { fixed += W::fixed(bits, top); });
  const auto sums = warp.sum(fixed);
  const Rounder start(Scale(sums.all, std::uint64_t{size} * kRowMass), sums.before);

  Rounder rounder = start;
  std::uint64_t lacking = 0;
  for_each_item([&](std::uint32_t, auto bits) {
    lacking += LightSum::of(rounder.next(W::fixed(bits, top)));
  });
  const auto lights = warp.sum(lacking);
  lists.lights = LightSum::lights(lights.all);
  lists.heavies = size - lists.lights;

  Totals totals = LightSum::totals(lights.before, first, start.given());
  rounder = start;
  for_each_item([&](std::uint32_t i, auto bits) {
    totals.append(lists, i, rounder.next(W::fixed(bits, top)));
  });
  if (lane() == 0) lists.seal();
  __syncwarp();
  pack(lists, first, last, rows);
  __syncwarp();
  return true;
}

}  // namespace ldatrain::alias::cuda
