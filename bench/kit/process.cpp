#include "bench/kit/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <system_error>
#include <thread>

#include "corpus/base/strings.hpp"
#include "lda/cli/signals.hpp"

namespace ldatrain::kit {
namespace {

constexpr std::chrono::milliseconds kPollingInterval{2};

/// A program in a process group of its own, which ends with this object.
class Child {
 public:
  Child(Command command, const std::filesystem::path& log) {
    std::vector<char*> arguments;
    for (std::string& word : command) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_APPEND, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int error =
        posix_spawn(&id_, arguments[0], &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
      throw std::system_error(error, std::generic_category(), "cannot run " + command.front());
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    if (status_) return;
    kill(-id_, SIGKILL);
    // A program that hangs inside the GPU's driver may never end, so this wait has a limit too.
    const Clock::time_point limit = Clock::now() + std::chrono::seconds(1);
    while (!status() && Clock::now() < limit) std::this_thread::sleep_for(kPollingInterval);
  }

  /// Unset while the program runs.
  std::optional<int> status() {
    int raw = 0;
    if (!status_ && waitpid(id_, &raw, WNOHANG) == id_)
      status_ = WIFEXITED(raw) ? WEXITSTATUS(raw) : cli::kSignalBase + WTERMSIG(raw);
    return status_;
  }

 private:
  pid_t id_ = 0;
  std::optional<int> status_;
};

}  // namespace

void stop_if_due(Clock::time_point deadline) {
  if (cli::pending_signal() != 0) throw cli::Interrupted();
  if (Clock::now() >= deadline) throw OutOfTime();
}

Finished run_process(Command command, const std::filesystem::path& log,
                     Clock::time_point deadline) {
  stop_if_due(deadline);
  std::ofstream(log, std::ios::app) << fmt::format("\n$ {}\n", fmt::join(command, " "));
  const auto first_byte = static_cast<std::streamoff>(std::filesystem::file_size(log));
  const Clock::time_point start = Clock::now();
  Child child(std::move(command), log);
  for (;; std::this_thread::sleep_for(kPollingInterval)) {
    if (const std::optional<int> status = child.status()) {
      const double seconds = seconds_since(start);
      std::ostringstream output;
      output << std::ifstream(log).seekg(first_byte).rdbuf();
      return {*status, seconds, output.str()};
    }
    stop_if_due(deadline);
  }
}

std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::string& fallback) {
  const char* path = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe)
  const std::string folders = fmt::format("{}:{}", path != nullptr ? path : "", fallback);
  for (std::string_view rest = folders; !rest.empty();) {
    const std::filesystem::path folder = corpus::take_until(rest, ':');
    if (!folder.empty() && access((folder / name).c_str(), X_OK) == 0) return folder / name;
  }
  return {};
}

}  // namespace ldatrain::kit
