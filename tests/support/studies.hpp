#pragma once

#include <array>
#include <string>
#include <vector>

#include "lda/fit/fit.hpp"

namespace ldatrain::testing {

inline lda::Outcome outcome_of(const lda::Config& config,
                               const std::shared_ptr<const lda::Dataset>& data) {
  return lda::fit(data, {config}).outcome.value_or(lda::Outcome());
}

/// A table of 60 documents. Those of the group "farm" have only words of farming, and the others
/// only words of music.
struct Farms {
  Farms() {
    constexpr std::array<const char*, 12> kWords = {"wheat",  "barley", "oats",   "plough",
                                                    "cattle", "meadow", "violin", "piano",
                                                    "choir",  "sonata", "chord",  "tempo"};
    for (std::size_t d = 0; d < 60; ++d) {
      std::string& text = table[0].values.emplace_back();
      for (std::size_t i = 0; i < 20; ++i)
        (text += kWords.at((6 * (d % 2)) + (i * (1 + (d / 2)) % 11 % 6))) += ' ';
      table[1].values.emplace_back(d % 2 == 0 ? "farm" : "music");
      table[2].values.push_back(std::to_string(1950 + (d * 7 % 60)));
    }
    config.source.table = &table;
    config.train.topics = 2;
    config.train.iterations = 30;
    config.train.threads = 1;
    config.train.device.kind = lda::Device::kCpu;
    config.pruning = {1, 1};
  }
  Farms(const Farms&) = delete;
  Farms& operator=(const Farms&) = delete;

  lda::Outcome fitted() const { return outcome_of(config, lda::load_dataset(config)); }

  std::vector<corpus::Column> table = {{"text", {}}, {"group", {}}, {"year", {}}};
  lda::Config config;
};

}  // namespace ldatrain::testing
