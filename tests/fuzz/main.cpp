// fuzz --list                   names the targets
// fuzz --seeds=DIR              writes each target's seeds to DIR/NAME
// fuzz --target=NAME [FLAGS]    runs libFuzzer, which leaves flags with two dashes alone

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

using ldatrain::fuzz::Target;

void (*chosen)(std::string_view) = nullptr;

/// A seed that is refused would leave the parser behind it untested, so each is run first.
void write_seeds(const Target& target, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  int number = 0;
  for (const std::string& seed : target.seeds()) {
    target.run(seed);
    std::ofstream(folder / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
  }
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-non-const-parameter): libFuzzer's interface
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  ldatrain::logger().set_level(spdlog::level::off);
  const std::string flag = *argc > 1 ? (*argv)[1] : "";
  const std::string value = flag.substr(flag.find('=') + 1);
  const bool writes_seeds = flag.starts_with("--seeds=");
  for (const Target& target : ldatrain::fuzz::targets()) {
    if (flag == "--target=" + std::string(target.name)) chosen = target.run;
  }
  if (chosen != nullptr) return 0;

  for (const Target& target : ldatrain::fuzz::targets()) {
    if (writes_seeds) {
      write_seeds(target, std::filesystem::path(value) / target.name);
    } else {
      std::cout << target.name << '\n';
    }
  }
  std::cout.flush();
  std::_Exit(writes_seeds || flag == "--list" ? 0 : 2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen({reinterpret_cast<const char*>(data), size});
  } catch (const ldatrain::corpus::InputError& error) {
    // A message must be inert on a terminal.
    if (ldatrain::corpus::printable(error.what()) != error.what()) throw;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming,readability-non-const-parameter)
