#pragma once

#include <functional>

#include "corpus/base/team.hpp"

namespace ldatrain::cli {

/// Reads the flags of ldatrain and does its job, as one member of `team`. Returns the exit status.
/// `guard`, if there is one, is given the job to call, and sees its exceptions first.
int train_program(const char* name, int argc, char** argv, const corpus::Team& team,
                  const std::function<void(const std::function<void()>&)>& guard = {}) noexcept;

}  // namespace ldatrain::cli
