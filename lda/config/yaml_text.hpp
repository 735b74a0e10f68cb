#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <string>
#include <vector>

namespace ldatrain::lda {

inline constexpr std::size_t kMaxConfigBytes = std::size_t{4} << 20;

/// The file as UTF-8 with plain line ends. Throws InputError if it is too large or indented by
/// tabs.
std::string read_yaml_text(const std::filesystem::path& path);

/// The documents of `text`. Throws YAML::Exception, also for ones that are too deep or too many.
std::vector<YAML::Node> parse_yaml(const std::string& text);

}  // namespace ldatrain::lda
