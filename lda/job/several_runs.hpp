#pragma once

#include <cstdint>
#include <vector>

#include "lda/job/run.hpp"

/// train.runs: the same training with several seeds.
namespace ldatrain::lda {

/// The settings of the run with this number, from 0. Throws InputError if the runs could not be
/// compared.
Config config_of_run(Config config, std::uint32_t number);

/// The run whose topics are most like those of the others, with the stability of each topic. One
/// run alone is returned as it is.
Outcome most_central(std::vector<Outcome> runs);

}  // namespace ldatrain::lda
