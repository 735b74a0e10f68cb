#include <omp.h>
#include <spdlog/sinks/base_sink.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "lda/cli/train_command.hpp"
#include "lda/mpi/mpi_team.hpp"

namespace ldatrain::mpi {
namespace {

/// The log of a rank other than the leader. It shows only the lines about its device, since
/// all other lines would repeat the leader's.
class DeviceLine final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit DeviceLine(std::size_t rank) : rank_(rank) {}

 protected:
  void sink_it_(const spdlog::details::log_msg& message) override {
    const std::string_view text(message.payload.data(), message.payload.size());
    if (text.starts_with("device:") || text.starts_with("the GPU failed"))
      std::fputs(fmt::format("rank {}, {}\n", rank_, text).c_str(), stderr);
  }
  void flush_() override {}

 private:
  std::size_t rank_;
};

/// Ranks that the launcher has not bound to cores would each take all of them.
void share_cores(const MpiTeam& team) {
  const char* chosen =
      std::getenv("OMP_NUM_THREADS");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  if (chosen != nullptr) return;
  const auto fair = sysconf(_SC_NPROCESSORS_ONLN) / static_cast<long>(team.ranks_on_this_machine());
  omp_set_num_threads(std::clamp(static_cast<int>(fair), 1, omp_get_num_procs()));
}

/// Only one rank lets a failure through, so there is one message and one exit status.
void run_in_team(const MpiTeam& team, const std::function<void()>& job) {
  try {
    if (!team.is_leader()) logger().sinks() = {std::make_shared<DeviceLine>(team.rank())};
    if (!team.allows_threads()) {
      throw corpus::InputError(
          "this MPI library does not allow threads (MPI_THREAD_FUNNELED); use one that was built "
          "with thread support");
    }
    share_cores(team);
    job();
    logger().info("{} ranks sent each other {} bytes", team.size(), team.total(team.bytes_sent()));
  } catch (const Stopped&) {
    return;
  } catch (...) {
    if (team.fail()) throw;
  }
}

}  // namespace
}  // namespace ldatrain::mpi

int main(int argc, char** argv) {
  using namespace ldatrain;
  const mpi::MpiTeam team(argc, argv);
  return cli::train_program("ldatrain-mpi", argc, argv, team,
                            [&](const std::function<void()>& job) { mpi::run_in_team(team, job); });
}
