#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lda/model/model.hpp"

/// The pieces of text that reports, evaluations and exports are made of.
namespace ldatrain::lda {

/// Empty for a topic without one.
std::string_view name_of_topic(const Model& model, std::size_t topic);

/// Unset unless the model is one of several runs.
std::optional<double> stability_of_topic(const Model& model, std::size_t topic);

/// With this many decimals, or `unset`.
std::string decimal(std::optional<double> value, int decimals, std::string_view unset);

}  // namespace ldatrain::lda
