#include "lda/mpi/patient_wait.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <set>
#include <thread>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::mpi {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr const char* kTimeoutName = "LDATRAIN_RANK_TIMEOUT";
/// A rank may read a large file alone, or write one.
constexpr double kUsualTimeout = 1800;
constexpr int kRollCallTag = 1;

std::optional<double> given_timeout() {
  const char* text = std::getenv(kTimeoutName);  // NOLINT(concurrency-mt-unsafe): nothing sets it
  const std::optional<double> seconds =
      text == nullptr ? kUsualTimeout : corpus::parse_number<double>(text);
  return seconds > 0 ? seconds : std::nullopt;
}

/// Ranks that wait long tell each other so. Those that say nothing are the ones waited for.
class RollCall {
 public:
  RollCall() {
    int size = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    listen();  // what an earlier wait has left
    for (int other = 0; other < size; ++other) {
      if (other != rank_) others_.insert(other);
    }
    silent_ = others_;
  }

  void call() const {
    for (const int other : others_) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, other, kRollCallTag, MPI_COMM_WORLD, &request);
      MPI_Request_free(&request);
    }
  }

  void listen() {
    int has_one = 0;
    MPI_Status status;
    while (MPI_Iprobe(MPI_ANY_SOURCE, kRollCallTag, MPI_COMM_WORLD, &has_one, &status) ==
               MPI_SUCCESS &&
           has_one != 0) {
      MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, kRollCallTag, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
      silent_.erase(status.MPI_SOURCE);
    }
  }

  [[noreturn]] void end_job(double timeout) const {
    const std::set<int>& named = silent_.empty() ? others_ : silent_;
    std::fputs(fmt::format("error: rank {} has had no answer from rank{} {} for {} s, and ends the "
                           "job; check their machines and the network, and go on with --resume. If "
                           "they were only busy, raise {}\n",
                           rank_, named.size() > 1 ? "s" : "", fmt::join(named, ", "), timeout,
                           kTimeoutName)
                   .c_str(),
               stderr);
    lda::remove_temporary_files();
    // MPI_Abort would wait for a launcher that may be out of reach. An exit ends the job too.
    _exit(1);
  }

 private:
  int rank_ = 0;
  std::set<int> others_;
  std::set<int> silent_;
};

}  // namespace

void check_rank_timeout() {
  if (given_timeout()) return;
  throw corpus::InputError(fmt::format("{} must be a positive number of seconds", kTimeoutName));
}

void wait_for(MPI_Request& request) {
  constexpr Seconds kBusy{0.01};
  constexpr Seconds kLongestSleep{0.002};
  constexpr int kCalls = 10;
  static const double timeout = given_timeout().value_or(kUsualTimeout);
  const auto start = std::chrono::steady_clock::now();
  std::optional<RollCall> roll;
  int calls = 0;
  for (int is_done = 0;
       MPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && is_done == 0;) {
    const Seconds waited = std::chrono::steady_clock::now() - start;
    if (waited < kBusy) continue;
    std::this_thread::sleep_for(std::min(waited / 100, kLongestSleep));
    // The calls are spread over the second half of the time.
    const double late = (2 * waited.count() / timeout) - 1;
    if (late < 0) continue;
    RollCall& own = roll ? *roll : roll.emplace();
    for (; calls < std::min(late, 1.0) * kCalls; ++calls) own.call();
    own.listen();
    if (late > 1) own.end_job(timeout);
  }
}

}  // namespace ldatrain::mpi
