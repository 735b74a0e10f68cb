#include "corpus/base/log.hpp"

#include <spdlog/sinks/stdout_sinks.h>

#include <utility>

namespace ldatrain {
namespace {

std::shared_ptr<spdlog::logger>& chosen_logger() {
  static std::shared_ptr<spdlog::logger> chosen;
  return chosen;
}

spdlog::logger& registered_logger() {
  static const std::shared_ptr<spdlog::logger> kLogger = [] {
    constexpr const char* kName = "ldatrain";
    const std::shared_ptr<spdlog::logger> found = spdlog::get(kName);
    return found ? found : spdlog::stderr_logger_mt(kName);
  }();
  return *kLogger;
}

}  // namespace

spdlog::logger& logger() { return chosen_logger() ? *chosen_logger() : registered_logger(); }

void set_logger(std::shared_ptr<spdlog::logger> replacement) {
  chosen_logger() = std::move(replacement);
}

}  // namespace ldatrain
