#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "alias/cpu/build.hpp"

namespace ldatrain::testing {

/// Equal, uniform, power-law, one giant, mostly zero, and over 60 orders of magnitude.
inline std::vector<std::vector<float>> shapes(std::size_t size) {
  std::mt19937 random(size);
  std::uniform_real_distribution<float> uniform(0.001F, 1);
  std::vector<std::vector<float>> all(6);
  for (std::size_t i = 0; i < size; ++i) {
    all[0].push_back(0.3F);
    all[1].push_back(uniform(random));
    all[2].push_back(1 / static_cast<float>(i + 1));
    all[3].push_back(i == size / 2 ? 1e9F : 1);
    all[4].push_back(i % 2500 == 0 ? 7 : 0);
    all[5].push_back(std::pow(10.0F, (60 * uniform(random)) - 30));
  }
  std::ranges::shuffle(all[2], random);
  return all;
}

/// Rising from 1 to 6 and then zero, again and again, and doubled in the second half.
inline std::vector<double> uneven_weights(std::size_t size) {
  std::vector<double> weights(size);
  for (std::size_t i = 0; i < size; ++i) {
    weights[i] = static_cast<double>((i + 1) % 7 * (2 * i < size ? 1 : 2));
  }
  return weights;
}

template <class Weight>
std::vector<alias::Row> table_of(const std::vector<Weight>& weights,
                                 alias::Method method = alias::Method::kAuto, int threads = 1) {
  std::vector<alias::Row> rows(weights.size());
  alias::cpu::Builder(method, threads).build(std::span(weights), std::span(rows));
  return rows;
}

/// What the rows give each item.
inline std::vector<std::uint64_t> masses_of(const std::vector<alias::Row>& rows) {
  std::vector<std::uint64_t> masses(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    EXPECT_LE(rows[i].threshold, alias::kRowMass);
    masses[i] += rows[i].threshold;
    masses.at(rows[i].alias) += alias::kRowMass - rows[i].threshold;
  }
  return masses;
}

/// How often each of `items` items was drawn.
inline std::vector<double> counts_of(const std::vector<std::uint32_t>& draws, std::size_t items) {
  std::vector<double> counts(items);
  for (const std::uint32_t item : draws) ++counts.at(item);
  return counts;
}

}  // namespace ldatrain::testing
