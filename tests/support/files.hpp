#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "corpus/base/error.hpp"

namespace ldatrain::testing {

/// A test with a folder of its own.
class WithFiles : public ::testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(folder()); }

  static std::filesystem::path folder() {
    return std::filesystem::temp_directory_path() / ("ldatrain-test-" + std::to_string(getpid()));
  }

  static std::filesystem::path write(const std::string& name, std::string_view bytes) {
    const std::filesystem::path path = folder() / name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
  }
};

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const corpus::InputError& error) {
    return error.what();
  }
  return "(no InputError)";
}

template <class... Parts>
auto mentions(const Parts&... parts) {
  return ::testing::AllOf(::testing::HasSubstr(parts)...);
}

}  // namespace ldatrain::testing
