#pragma once

#include <filesystem>
#include <string>

#include "lda/fit/fit.hpp"
#include "python/native/input.hpp"
#include "python/native/process.hpp"

namespace ldatrain::python {

struct FitRequest {
  lda::Config config;
  const Input& input;
  const lda::Study* earlier;          ///< If set, the fit is an update of its model.
  std::filesystem::path checkpoints;  ///< Their folder. Empty: there are none.
  bool resume;
};

/// Loads the documents and calls lda::fit(), without the GIL. `listener` has the methods
/// start(iterations) and step(report, iterations, phase), which returns whether to stop; the result
/// is then the model as it stands. What they raise comes out here, after any checkpoint is written.
lda::FitResult fit(FitRequest request, const nb::object& listener);

}  // namespace ldatrain::python
