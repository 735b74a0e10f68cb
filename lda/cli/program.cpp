#include "lda/cli/program.hpp"

#include <fmt/format.h>
#include <spdlog/pattern_formatter.h>

#include <cstdio>
#include <new>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"

namespace ldatrain::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

/// "warning: " or "error: ", and nothing for ordinary lines.
class Severity final : public spdlog::custom_flag_formatter {
 public:
  void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
              spdlog::memory_buf_t& out) override {
    if (message.level < spdlog::level::warn) return;
    out.append(std::string_view(message.level == spdlog::level::warn ? "warning: " : "error: "));
  }
  std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<Severity>();
  }
};

void format_log() {
  auto formatter = std::make_unique<spdlog::pattern_formatter>();
  formatter->add_flag<Severity>('*').set_pattern("%*%v");
  logger().set_formatter(std::move(formatter));
}

int run_with_flags(const char* name, const char* description,
                   const std::function<void(CLI::App&)>& body) {
  CLI::App app(description, name);
  app.set_version_flag("--version", fmt::format("{} {}", name, LDATRAIN_VERSION));
  try {
    body(app);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    throw corpus::InputError(
        fmt::format("{}; see {} --help", corpus::printable(error.what()), name));
  }
  return 0;
}

}  // namespace

int run_program(const char* name, const char* description,
                const std::function<void(CLI::App&)>& body) noexcept {
  const auto report = [](const char* message, int status) {
    std::fprintf(stderr, "error: %s\n", message);
    return status;
  };
  try {
    format_log();
    handle_signals();
    return run_with_flags(name, description, body);
  } catch (const Interrupted&) {
    return kSignalBase + pending_signal();
  } catch (const corpus::InputError& error) {
    return report(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return report("out of memory; use fewer documents or topics, or a larger machine", kFailure);
  } catch (const std::exception& error) {
    return report(error.what(), kFailure);
  }
}

}  // namespace ldatrain::cli
