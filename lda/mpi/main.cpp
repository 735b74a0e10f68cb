#include <omp.h>
#include <sched.h>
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
#include "lda/mpi/patient_wait.hpp"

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

/// Those of the launcher, which a batch system has limited to the job's.
int cores_of_job() {
  cpu_set_t cores;
  if (sched_getaffinity(getppid(), sizeof cores, &cores) != 0)
    return static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  return std::max(CPU_COUNT(&cores), omp_get_num_procs());
}

/// Ranks that the launcher has not bound to cores would each take all of them. Open MPI binds each
/// to a single core, unless it is told not to.
void share_cores(const MpiTeam& team) {
  const int fair = std::max(cores_of_job() / static_cast<int>(team.ranks_on_this_machine()), 1);
  if (const std::uint64_t bound = team.total(omp_get_num_procs() < fair ? 1 : 0); bound > 0) {
    logger().warn(
        "{} of {} ranks are bound to fewer cores than they could use; give mpirun --bind-to none, "
        "or srun --cpus-per-task",
        bound, team.size());
  }
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing sets it
  if (std::getenv("OMP_NUM_THREADS") == nullptr)
    omp_set_num_threads(std::min(fair, omp_get_num_procs()));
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
    check_rank_timeout();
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
