// MPI's default error handler ends the job, so no result needs a check here.
#include "lda/mpi/mpi_team.hpp"

#include <mpi.h>

#include <algorithm>
#include <utility>

#include "lda/mpi/patient_wait.hpp"

namespace ldatrain::mpi {
namespace {

/// MPI counts in int, so anything longer goes in pieces.
constexpr std::size_t kPiece = std::size_t{1} << 27;

/// A datatype for each buffer, by its address, so that one collective moves them all with no copy.
class Buffers {
 public:
  Buffers() = default;
  Buffers(const Buffers&) = delete;
  Buffers& operator=(const Buffers&) = delete;
  ~Buffers() {
    for (MPI_Datatype& type : types_) MPI_Type_free(&type);
  }

  void add(std::string_view bytes) {
    std::vector<int> lengths;
    std::vector<MPI_Aint> addresses;
    for (std::size_t at = 0; at < bytes.size(); at += kPiece) {
      lengths.push_back(static_cast<int>(std::min(kPiece, bytes.size() - at)));
      MPI_Get_address(&bytes[at], &addresses.emplace_back());
    }
    MPI_Type_create_hindexed(static_cast<int>(lengths.size()), lengths.data(), addresses.data(),
                             MPI_BYTE, &types_.emplace_back());
    MPI_Type_commit(&types_.back());
    counts_.push_back(bytes.empty() ? 0 : 1);
  }

  const MPI_Datatype* types() const { return types_.data(); }
  const int* counts() const { return counts_.data(); }

 private:
  std::vector<MPI_Datatype> types_;
  std::vector<int> counts_;
};

std::size_t rank_in(MPI_Comm ranks) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  return static_cast<std::size_t>(rank);
}

std::size_t size_of(MPI_Comm ranks) {
  int size = 0;
  MPI_Comm_size(ranks, &size);
  return static_cast<std::size_t>(size);
}

/// Starts a nonblocking collective call of all ranks, and waits for it.
template <class Call, class... Arguments>
void collectively(Call call, Arguments... arguments) {
  MPI_Request request = MPI_REQUEST_NULL;
  call(arguments..., MPI_COMM_WORLD, &request);
  wait_for(request);
}

template <class Reduce>
void add_up(std::span<std::uint64_t> values, Reduce reduce) {
  for (std::size_t at = 0; at < values.size(); at += kPiece) {
    collectively(reduce, MPI_IN_PLACE, &values[at],
                 static_cast<int>(std::min(kPiece, values.size() - at)), MPI_UINT64_T, MPI_SUM);
  }
}

}  // namespace

MpiTeam::MpiTeam(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  allows_threads_ = provided >= MPI_THREAD_FUNNELED;
  rank_ = rank_in(MPI_COMM_WORLD);
  size_ = size_of(MPI_COMM_WORLD);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  local_rank_ = rank_in(machine);
  neighbours_ = size_of(machine);
  MPI_Comm_free(&machine);
}

MpiTeam::~MpiTeam() { MPI_Finalize(); }

std::size_t MpiTeam::first_failure(bool has_failed) const {
  int first = static_cast<int>(has_failed ? rank_ : size_);
  collectively(MPI_Iallreduce, MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN);
  return static_cast<std::size_t>(first);
}

void MpiTeam::agree() const {
  if (first_failure(false) != size_) throw Stopped();
}

bool MpiTeam::fail() const { return first_failure(true) == rank_; }

std::vector<std::string> MpiTeam::transfer(std::span<const std::string_view> to_each) const {
  std::vector<std::uint64_t> sizes(size_);
  Buffers sent;
  for (std::size_t r = 0; r < size_; ++r) {
    sizes[r] = r == rank_ ? 0 : to_each[r].size();
    sent.add(to_each[r].substr(0, sizes[r]));
    bytes_sent_ += sizes[r];
  }
  agree();
  collectively(MPI_Ialltoall, MPI_IN_PLACE, 0, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T);
  std::vector<std::string> messages(size_);
  Buffers received;
  for (std::size_t r = 0; r < size_; ++r) {
    messages[r].resize(sizes[r]);
    received.add(messages[r]);
  }
  agree();  // a rank may have had no memory for those
  const std::vector<int> no_offsets(size_);
  collectively(MPI_Ialltoallw, MPI_BOTTOM, sent.counts(), no_offsets.data(), sent.types(),
               MPI_BOTTOM, received.counts(), no_offsets.data(), received.types());
  return messages;
}

std::vector<std::string> MpiTeam::exchange(std::vector<std::string> to_each) const {
  std::vector<std::string> messages =
      transfer(std::vector<std::string_view>(to_each.begin(), to_each.end()));
  messages[rank_] = std::move(to_each[rank_]);
  return messages;
}

std::vector<std::string> MpiTeam::gather(std::string_view own) const {
  std::vector<std::string> messages = transfer(std::vector(size_, own));
  messages[rank_] = own;
  return messages;
}

void MpiTeam::sum(std::span<std::uint64_t> values) const {
  agree();
  add_up(values, MPI_Iallreduce);
}

void MpiTeam::sum_before(std::span<std::uint64_t> values) const {
  agree();
  add_up(values, MPI_Iexscan);
  if (is_leader()) std::ranges::fill(values, 0);
}

}  // namespace ldatrain::mpi
