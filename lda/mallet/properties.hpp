#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace ldatrain::mallet {

struct Property {
  std::string key;
  std::string value;
  std::uint64_t line;
};

/// Reads a file in the format of java.util.Properties, as MALLET's --config does.
std::vector<Property> read_properties(const std::filesystem::path& file);

}  // namespace ldatrain::mallet
