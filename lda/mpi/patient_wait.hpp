#pragma once

#include <mpi.h>

namespace ldatrain::mpi {

/// Waits for a collective call, and sleeps if that takes long. After the seconds of
/// LDATRAIN_RANK_TIMEOUT, it names the ranks that are not waiting too, and ends the job.
void wait_for(MPI_Request& request);

/// Throws InputError if LDATRAIN_RANK_TIMEOUT is no positive number.
void check_rank_timeout();

}  // namespace ldatrain::mpi
