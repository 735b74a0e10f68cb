#include "lda/cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "corpus/base/log.hpp"

namespace ldatrain::cli {
namespace {

using namespace std::chrono_literals;

bool stderr_is_terminal() {
  const char* kind = std::getenv("TERM");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string clock_time(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

Progress::Progress(std::uint32_t iterations, std::uint32_t done, bool is_forecast)
    : iterations_(iterations),
      done_before_(done),
      is_forecast_(is_forecast),
      terminal_(stderr_is_terminal() && logger().should_log(spdlog::level::info)) {}

Progress::~Progress() {
  if (bar_open_) std::fputc('\n', stderr);
}

void Progress::show(const lda::IterationReport& report) {
  if (report.log_likelihood) log_likelihood_ = report.log_likelihood;
  if (report.perplexity) perplexity_ = report.perplexity;
  const Clock::time_point now = Clock::now();
  const bool last = report.iteration == iterations_;
  const Clock::duration quiet = now - last_shown_.value_or(start_);
  const bool logged =
      report.log_likelihood && (!last_shown_ || quiet >= 2s || report.phase != shown_phase_);
  if (!last && !(terminal_ ? quiet >= 100ms : logged || quiet >= 30s)) return;
  last_shown_ = now;
  shown_phase_ = report.phase;

  const double done = static_cast<double>(report.iteration) / iterations_;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  std::string status =
      fmt::format("{}/{}{}", report.iteration, is_forecast_ && !last ? "~" : "", iterations_);
  if (report.phase != lda::TrainingPhase::kNone) (status += "  ") += name_of(report.phase);
  if (log_likelihood_) status += fmt::format("  loglik/token {:.4f}", *log_likelihood_);
  if (perplexity_) status += fmt::format("  perplexity {:.1f}", *perplexity_);
  const double pace = elapsed / (report.iteration - done_before_);
  status += last ? fmt::format("  done in {}", clock_time(elapsed))
                 : fmt::format("  {} left", clock_time(pace * (iterations_ - report.iteration)));
  if (!terminal_) {
    logger().info("iteration {}", status);
    return;
  }
  constexpr std::size_t kBarWidth = 24;
  const auto filled = static_cast<std::size_t>(done * kBarWidth);
  const std::string bar = fmt::format("[{:<{}}] ", std::string(filled, '#'), kBarWidth);
  // A line that wrapped could not be drawn over.
  const std::size_t room = terminal_width() - 1;
  const std::string line =
      bar.size() + status.size() <= room ? bar + status : status.substr(0, room);
  std::fputs(fmt::format("\r{}\x1b[K", line).c_str(), stderr);
  bar_open_ = true;
}

}  // namespace ldatrain::cli
