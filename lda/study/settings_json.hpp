#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lda/model/study.hpp"

namespace ldatrain::lda {

/// An object with a member for each field.
std::string settings_json(const RunSettings& settings);
/// A member that is absent has its default, so later versions can add some. Unset for other text.
std::optional<RunSettings> parse_settings(std::string_view json);

}  // namespace ldatrain::lda
