#include "lda/cli/signals.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <ctime>

#include "lda/io/output_file.hpp"

namespace ldatrain::cli {
namespace {

constexpr std::array kStopSignals = {SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> is_deferring;
std::atomic<int> pending;
std::atomic<std::time_t> pending_since;

extern "C" void stop_on_signal(int signal) {
  if (is_deferring) {
    const std::time_t now = std::time(nullptr);
    if (pending == 0) {
      pending_since = now;
      pending = signal;
    }
    // One request to stop often arrives as two signals, and the log's reader may exit first.
    if (now - pending_since < 2 || signal == SIGPIPE) return;
  }
  lda::remove_temporary_files();
  _exit(kSignalBase + signal);
}

}  // namespace

void handle_signals() {
  for (const int signal : kStopSignals) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, stop_on_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGPIPE, stop_on_signal);
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, and is reported
}

void defer_signals() { is_deferring = true; }

int pending_signal() { return pending; }

void adopt_signal(int signal) {
  pending_since = std::time(nullptr);
  pending = signal;
}

void finish_undisturbed() {
  for (const int signal : kStopSignals) std::signal(signal, SIG_IGN);
  is_deferring = false;
}

}  // namespace ldatrain::cli
